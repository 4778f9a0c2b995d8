"""The build's step that compiles the kernels: into the wheel, or in place if it is editable."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parent))

from capverify.runtime.kernels import building, files


class KernelHook(BuildHookInterface):
    def initialize(self, version, build_data):
        best = files.levels()[0]
        if version == "editable":
            building.build(files.COMPILED, [best])
            return
        self.scratch = TemporaryDirectory()
        building.build(Path(self.scratch.name), sorted({best, files.PORTABLE}))
        build_data["force_include"][self.scratch.name] = "capverify/_compiled"
        build_data.update(pure_python=False, infer_tag=True)
