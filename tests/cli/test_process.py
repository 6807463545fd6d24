"""The installed command, as a process: pipes, terminals, signals, and what it imports."""

import os
import signal
import subprocess
import sys

import pytest

import adwpt_cli

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs pipes, terminals and signals as on Unix")


def run(*command, **environment):
    return subprocess.run(command, capture_output=True, env=os.environ | environment, timeout=100, check=False)


def imported(*arguments):
    lines = run(sys.executable, "-X", "importtime", "-m", "adwpt_cli", *arguments).stderr.decode().split("\n")
    return {line.rpartition("|")[2].strip() for line in lines}


def test_version():
    assert run("adwpt", "--version").stdout.decode().strip() == f"adwpt {adwpt_cli.__version__}"


def test_help_loads_no_heavy_library():
    modules = imported("site", "--help")
    assert "click" in modules
    assert not modules & {"numpy", "scipy", "rich"}


def test_the_main_job_loads_only_what_it_needs():
    modules = imported("optimize-active", "--json")
    assert "numpy" in modules
    assert not modules & {"scipy.stats", "matplotlib", "rich", "pyproj", "scipy.interpolate", "adwpt_cli.core.room"}


@pytest.mark.slow
@pytest.mark.parametrize(("encoding", "micro"), [("ascii", "uW"), ("cp1252", "µW")])
def test_a_narrow_encoding_gets_plain_signs(encoding, micro):
    text = run("adwpt", "optimize-power", PYTHONIOENCODING=encoding).stdout.decode(encoding)
    assert f"112 {micro} (-9.5 dBm)" in text
    assert "+-----" in text
    assert "\\" not in text


@pytest.mark.slow
@posix_only
def test_a_closed_pipe_is_no_error():
    done = run("sh", "-c", "(adwpt sweep mean --vary radius=0:5:1500 --format csv; echo $? >&2) | head -n 1")
    assert done.stdout.startswith(b"radius_m,")
    assert done.stderr == b"0\n"


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(
    "command",
    [
        "simulate --samples 1e9",
        "sweep optimize-active --vary alpha=3:4:5000",
        "optimize-active --floor 300x200m --beacon-count 2000 --sensor-count 10000 --as-built",
    ],
)
def test_long_work_shows_a_bar_on_a_terminal_and_stops_at_ctrl_c(command):
    import pty

    screen, terminal = pty.openpty()
    with subprocess.Popen(
        ["adwpt", *command.split()],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as process:
        try:
            os.close(terminal)
            shown = b""
            while shown.count(b"%") < 2:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            while b"Interrupted." not in shown:
                shown += os.read(screen, 4096)
            assert (process.wait(60), process.stdout.read()) == (130, b"")
            assert b"Traceback" not in shown
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize(
    ("words", "offer"),
    [("adwpt optimize-a", "optimize-active"), ("adwpt mean --sectors x --allocation gr", "greedy")],
)
def test_shell_completion(words, offer):
    done = run("adwpt", _ADWPT_COMPLETE="bash_complete", COMP_WORDS=words, COMP_CWORD=str(words.count(" ")))
    assert done.stdout.decode().split() == [f"plain,{offer}"]
