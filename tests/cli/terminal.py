"""The command on a terminal of its own."""

import os
import pty
import signal
import subprocess
import sys
import termios


def interrupt_after_bars(count, words, **options):
    """Presses Ctrl-C once the bar has been drawn so often. Gives the status and what was shown."""
    terminal, child_end = pty.openpty()
    termios.tcsetwinsize(child_end, (24, 80))
    with subprocess.Popen(
        [sys.executable, "-m", "halftone_c", *words.split()],
        stderr=child_end,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as child:
        os.close(child_end)
        shown = b""
        while shown.count(b"%|") < count:
            shown += os.read(terminal, 1000)
        child.send_signal(signal.SIGINT)
        status = child.wait(20)
    os.close(terminal)
    return status, shown
