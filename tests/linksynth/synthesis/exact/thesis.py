"""The thesis's examples, placed in the mechanisms that it sizes."""

from linksynth.synthesis.templating import templates
from linksynth.task.model import Task
from linksynth.task.placement import place
from linksynth.topology.mechanism import Mechanism
from tests.serving import example

FOUR_BAR = "1110.101.11.0"
SLIDER_CRANK = "1110.101.12.0"
WATT_II = "111100.00011.1010.101.10.1"
WATT_II_WITH_CYLINDER = "111100.00021.1010.101.10.1"


def placed(name, key=FOUR_BAR, **changes):
    """An example task, and its alternatives in one mechanism."""
    task = Task.model_validate(example(name) | changes)
    return task, place(task, Mechanism.parse(key))


def every_template(name, key=FOUR_BAR, **changes):
    task, alternatives = placed(name, key, **changes)
    return [one for alternative in alternatives for one in templates(task, alternative)]
