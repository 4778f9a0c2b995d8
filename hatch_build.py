"""The build's step that compiles the kernels: into the wheel, or in place if it is editable."""

import compileall
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parent))

from capverify.runtime.kernels import compiler, files

# Searching needs fork, so Windows gets the commands that use no kernel.
WANTED = sys.platform != "win32"


class KernelHook(BuildHookInterface):
    def dependencies(self):
        """Refuse early if the build cannot succeed, and get a compiler if there is none."""
        if not WANTED:
            return []
        try:
            compiler.header_folders()
        except compiler.BuildError as error:
            sys.exit(str(error))
        return [] if sys.platform == "linux" or compiler.compiler() else ["ziglang>=0.17,<0.18"]

    def initialize(self, version, build_data):
        if not WANTED:
            return
        from capverify.runtime.kernels.building import build

        best = files.levels()[0]
        try:
            if version == "editable":
                build(files.COMPILED, [best])
                compileall.compile_dir(files.PACKAGE, quiet=2)  # as pip does for a wheel
                return
            self.scratch = TemporaryDirectory()
            build(Path(self.scratch.name), sorted({best, files.PORTABLE}))
        except compiler.BuildError as error:
            sys.exit(str(error))
        build_data["force_include"][self.scratch.name] = "capverify/_compiled"
        build_data.update(pure_python=False, infer_tag=True)
