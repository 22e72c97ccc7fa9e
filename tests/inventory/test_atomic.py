import os
import subprocess
import sys

KILLED = """
import os, sys
from romvox_inventory.atomic import replacing, scratch_folder
with scratch_folder(), replacing(sys.argv[1]) as temporary:
    temporary.write_text("new")
    if sys.argv[2] == "killed":
        os.kill(os.getpid(), 9)
    if sys.argv[2] == "outer":
        os.spawnv(os.P_WAIT, sys.executable, [*sys.orig_argv[:-1], "inner"])
        assert temporary.exists() and len(os.listdir(os.environ["TMPDIR"])) == 3
"""


def write(folder, how):
    command = [sys.executable, "-c", KILLED, folder / "out.txt", how]
    return subprocess.run(command, env=os.environ | {"TMPDIR": str(folder)}).returncode


def test_what_a_killed_process_left_is_cleared_by_the_next(tmp_path):
    write(tmp_path, "killed")
    assert len(list(tmp_path.iterdir())) == 2
    write(tmp_path, "whole")
    assert [path.name for path in tmp_path.iterdir()] == ["out.txt"]


def test_what_a_running_process_holds_is_left_alone(tmp_path):
    assert write(tmp_path, "outer") == 0
