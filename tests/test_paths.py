import os
import shutil
import subprocess
import sys

from replication import paths


def test_compiled_code_runs_where_nothing_can_be_written(tmp_path):
    """Files stand where folders are wanted, which stops even root from writing there."""
    shutil.copytree(paths.PACKAGE, tmp_path / "replication", ignore=lambda *_: ["__pycache__"])
    (tmp_path / "replication/numerics/__pycache__").touch()
    (tmp_path / "home").touch()
    homeless = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    homeless |= dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    code = "import numba, numpy, replication.numerics.arma_likelihood as m\n"
    code += "print(m.__file__, m.ar_from_free(numpy.zeros(1)))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=homeless)
    assert printed.decode().startswith(str(tmp_path)) and printed.strip().endswith(b"[0.]")
