"""Loads in the motion table and in MuJoCo, whose inverse dynamics also check our forces."""

import csv
import io

import mujoco
import numpy as np
import pytest

from atlas_server.formats.design import Design
from linksynth.errors import InputError
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import simulate
from linksynth.model.linkage import Point
from linksynth.statics.forces import forces
from tests.linksynth.statics.machines import MACHINES, four_bar, lever, loading, random_loading

MM = 1e-3


def model_of(atlas, linkage, length_unit="mm", **fields):
    design = Design(linkage=linkage, length_unit=length_unit, **{"inputs": (0, 10), **fields})
    return mujoco.MjModel.from_xml_string(atlas.export("mjcf", design).content.decode())


def inverse_dynamics(model, linkage, value, speed):
    """The effort by MuJoCo: the power of the forces that its open tree needs, over the input's speed."""
    model.dof_armature[:] = 0
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    data, rate = mujoco.MjData(model), rates(simulate(linkage.without_slots(), [value]))
    joints = {joint.id: (k, joint) for k, joint in enumerate(linkage.without_slots().joints)}
    rows = [joints[model.joint(k).name] for k in range(model.njnt)]
    columns, units = [k for k, _ in rows], [1 if joint.kind.angular else MM for _, joint in rows]
    data.qpos = rate.joint_values[0, columns] * units
    data.qvel = rate.joint_velocities[0, columns] * units * speed
    model.actuator_gainprm[0] = model.actuator_biasprm[0] = 0
    mujoco.mj_forward(model, data)
    data.qacc = rate.joint_accelerations[0, columns] * units * speed**2
    mujoco.mj_inverse(model, data)
    return (data.qfrc_inverse - data.qfrc_actuator) @ data.qvel / data.joint(linkage.input).qvel[0]


@pytest.mark.parametrize("name", MACHINES)
def test_mujocos_inverse_dynamics_give_the_same_effort(atlas, name):
    linkage = MACHINES[name]()
    acting = random_loading(linkage, 4)
    inputs, speed = ([0.3, 0.9], 20) if linkage.driver.kind.angular else ([4, 12], 900)
    model = model_of(atlas, linkage, loading=acting)
    theirs = [inverse_dynamics(model, linkage, value, speed) for value in inputs]
    assert forces(simulate(linkage, inputs), acting, "mm", speed).effort == pytest.approx(theirs, rel=5e-3)


@pytest.mark.parametrize("name", MACHINES)
def test_mujocos_servo_holds_the_closed_loops_with_the_same_effort(atlas, name):
    linkage = MACHINES[name]()
    gas_spring = {"id": "strut", "ends": ["O", "P"], "tension": -300}
    weight = {"link": linkage.links[-1].id, "mass": 8, "centre": [40, 20]}
    acting = loading(gravity=[0, -9.81], masses=[weight], springs=[gas_spring])
    model = model_of(atlas, linkage, loading=acting)
    data, (target, unit) = mujoco.MjData(model), (0.15, 1) if linkage.driver.kind.angular else (5, MM)
    data.ctrl[0] = target * unit
    mujoco.mj_step(model, data, 3000)
    motion = simulate(linkage, data.joint(linkage.input).qpos / unit)
    assert motion.inputs[0] == pytest.approx(target, rel=0.05)
    assert complex(*data.site("P").xpos[:2]) / MM == pytest.approx(motion.path("P")[0], abs=0.2)
    assert data.actuator_force[0] == pytest.approx(forces(motion, acting, "mm").effort[0], rel=0.03)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_tiny_linkage_loads_and_moves_in_mujoco(atlas, scale):
    linkage = four_bar()
    points = tuple(Point(id=point.id, at=np.multiply(point.at, scale)) for point in linkage.points)
    model = model_of(atlas, linkage.model_copy(update={"points": points}), "um")
    data = mujoco.MjData(model)
    data.ctrl[0] = 0.5
    mujoco.mj_step(model, data, 2000)
    reached = complex(*data.site("P").xpos[:2]) / (1e-6 * scale)
    assert reached == pytest.approx(simulate(linkage, [0.5]).path("P")[0], abs=0.1)


def test_mjcf_does_not_guess_an_unknown_unit(atlas):
    with pytest.raises(InputError, match=r"lengthUnit: .* 'cubit' is not one"):
        model_of(atlas, four_bar(), "cubit")


def test_the_motion_table_has_the_effort_the_pin_forces_and_the_springs(atlas):
    acting = loading(
        loads=[{"point": "P", "force": [0, -50], "stretches": [1]}],
        springs=[{"id": "cord", "ends": ["O", "P"], "tension": 0}],
    )
    design = Design(linkage=lever(), inputs=(0, 60, 90), length_unit="mm", loading=acting)
    rows = list(csv.DictReader(io.StringIO(atlas.export("motion", design).content.decode())))
    columns = "effort (N m)", "hinge force y (N)", "hinge force (N)", "cord length (mm)"
    found = [[float(row[column]) for column in columns] for row in rows if row["position"]]
    assert np.array(found) == pytest.approx(np.array([[10, 50, 50, 200], [5, 50, 50, 200], [0, 0, 0, 200]]))
