"""Files in, as people save them, and designs out."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from atlas_server.formats.design import Design, design_data, parse_design
from atlas_server.formats.exports import (
    PLATE_FORMATS,
    REPORT,
    UNSUITED,
    ExportedFile,
    ExportFormat,
    Order,
    PartSizes,
    available_formats,
    exported,
    format_named,
    formats_named,
    usual_formats,
)
from atlas_server.formats.readers.options import ReadOptions
from atlas_server.formats.reading import Reading, file_content, read
from atlas_server.formats.saving import refuse_existing, write_files
from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from linksynth.errors import InputError
from linksynth.model.linkage import Linkage
from linksynth.synthesis.results import Candidate
from linksynth.task.model import Task


class Files(Operations):
    """Reading tasks and linkages, and exporting designs. The API has only those that touch no path."""

    def read_file(
        self, content: bytes | str, filename: str = "", options: ReadOptions | Data | None = None
    ) -> Reading:
        """The task or linkage in a file's content. The name is only a hint at its kind."""
        content = content.encode(errors="replace") if isinstance(content, str) else content
        return read(content, filename, as_model(ReadOptions, options), self.limits)

    def read(self, path: str | Path, options: ReadOptions | Data | None = None) -> Reading:
        """The task or linkage in a file."""
        return self.read_file(file_content(path, self.limits), str(path), options)

    def export_formats(self) -> list[ExportFormat]:
        """The formats that `export` writes."""
        return available_formats()

    def export(
        self,
        format: str,
        design: Design | Linkage | Data,
        others: Sequence[Candidate | Data] = (),
        sizes: PartSizes | Data | None = None,
    ) -> ExportedFile:
        """A design as a file. A report compares it with `others`, further candidates of its task.

        As data, a design is `{task, candidate}`, or `{linkage}` with any `inputs` and `lengthUnit`.
        """
        kind, checked = format_named(format), self._design(design)
        self.limits.check("candidates", len(others) + 1)
        compared = [self._design({"task": checked.task, "candidate": other}).candidate for other in others]
        return exported(kind, Order(checked, as_model(PartSizes, sizes), [*filter(None, compared)]))

    def save(
        self,
        folder: str | Path,
        task: Task | Data,
        candidates: Sequence[Candidate],
        formats: Sequence[str] | None = None,
        *,
        overwrite: bool = False,
    ) -> list[Path]:
        """Write `report.html`, and `candidate-1.json` and so on in each format.

        By default that is every format that suits them. The slow ones, a GIF and those of a stack of plates,
        are then written only for the best candidate.
        """
        self.check_folder(folder, formats, overwrite=overwrite)
        task, files = as_model(Task, task, self.limits), {}
        for rank, candidate in enumerate(candidates, 1):
            order = Order(Design.of(task, candidate), PartSizes(), candidates[rank:])
            for kind in formats_named(formats) if formats else usual_formats(order.design):
                slow = kind.name == "gif" or kind in PLATE_FORMATS
                if rank == 1 or (kind is not REPORT and (formats or not slow)):
                    name = "report" if kind is REPORT else f"candidate-{rank}"
                    with suppress(*() if formats else UNSUITED):
                        files[Path(folder, name + kind.ending)] = exported(kind, order).content
        write_files(files, overwrite=overwrite)
        return list(files)

    def check_folder(
        self, folder: str | Path, formats: Sequence[str] | None = None, *, overwrite: bool = False
    ) -> None:
        """Refuse now what `save` would refuse after the synthesis."""
        kinds = [*formats_named(formats), *(() if formats else PLATE_FORMATS)]
        endings = "|".join(re.escape(kind.ending) for kind in kinds)
        folder = Path(folder)
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not (nearest.is_dir() and os.access(nearest, os.R_OK | os.W_OK)):
            raise InputError(f"Cannot write into {folder}: {nearest} is not a writable folder.")
        if nearest == folder and not overwrite:
            ours = re.compile(rf"(report|candidate-\d+)({endings})")
            refuse_existing(path for path in folder.iterdir() if ours.fullmatch(path.name))

    def _design(self, given: Design | Linkage | Data) -> Design:
        if isinstance(given, Design):
            return parse_design(design_data(given), self.limits)
        return parse_design({"linkage": given} if isinstance(given, Linkage) else given, self.limits)
