"""`python -m capverify.runtime.kernels` compiles the kernels of a checkout that have changed."""

import sys

from capverify.runtime.kernels.building import build
from capverify.runtime.kernels.compiler import BuildError
from capverify.runtime.kernels.files import COMPILED, levels

try:
    build(COMPILED, levels()[:1])
except BuildError as error:
    sys.exit(str(error))
