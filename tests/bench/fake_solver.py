"""A FlatZinc solver for support.MODEL that does what its arguments say, one step at a time."""

import os
import signal
import sys
import time
from pathlib import Path


def main(*arguments):
    held = []
    for argument in arguments[:-1]:
        match argument.split(":"):
            case ["solution", x, y, cost]:
                print(f"x = {x};\ny = {y};\ncost = {cost};\n----------")
            case ["optimal"]:
                print("==========")
            case ["unsat"]:
                print("=====UNSATISFIABLE=====")
            case ["statistics"]:
                print("%%%mzn-stat: nodes=41\n%%%mzn-stat: failures=17\n%%%mzn-stat-end")
            case ["stat", name, *value]:
                print(f"%%%mzn-stat: {name}={':'.join(value)}\n%%%mzn-stat-end")
            case ["sleep", seconds]:
                time.sleep(float(seconds))
            case ["allocate", megabytes]:
                held.append(b"x" * (int(megabytes) << 20))
            case ["free"]:
                held.clear()
            case ["crash"]:
                os.kill(os.getpid(), signal.SIGKILL)
            case ["deaf"]:
                signal.signal(signal.SIGTERM, signal.SIG_IGN)
            case ["await_interrupt"]:
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                signal.sigwait([signal.SIGINT])
            case ["fork"]:
                if os.fork() == 0:
                    time.sleep(60)
                    os._exit(0)
            case ["freeze_minizinc"]:
                os.kill(os.getsid(0), signal.SIGSTOP)
            case ["log", path]:
                with open(path, "a") as log:
                    print(os.getpid(), *arguments, file=log)
            case ["stall_at", path, position]:
                pids = [line.split()[0] for line in Path(path).read_text().splitlines()]
                if pids.index(str(os.getpid())) + 1 == int(position):
                    time.sleep(60)
        sys.stdout.flush()


main(*sys.argv[1:])
