"""The `sir-repro` program. It imports late, so that Ctrl-C is answered while libraries load."""

import gc
import os
import sys

INTERRUPTED = 130


def program() -> int:
    try:
        # The libraries live to the end, so the garbage collector need never walk them.
        gc.disable()
        from reproductions.audit.cli import main

        gc.freeze()
        gc.enable()
        return main()
    except (KeyboardInterrupt, ImportError) as error:
        # An extension module that is interrupted as it loads reports a failed import.
        if not any(isinstance(cause, KeyboardInterrupt) for cause in (error, error.__context__)):
            raise
        sys.stdout.flush()
        message = "sir-repro: interrupted; run the same command again to resume"
        print(message, file=sys.stderr, flush=True)
        os._exit(INTERRUPTED)  # a normal exit would wait for a thread that is still compiling
    finally:
        gc.freeze()  # Python would spend half a second on looking for garbage as it exits


if __name__ == "__main__":
    sys.exit(program())
