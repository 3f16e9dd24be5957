"""sbatch, squeue and scancel."""

import logging
import os
import re
import subprocess
from contextlib import suppress
from typing import NamedTuple

ANSWER_SECONDS = 40

# This script cancels the jobs on the last line of its input, which closes however this process ends.
CANCELLER = """
trap '' INT TERM HUP
while IFS=: read -r first second; do options=$first jobs=$second; done
for job in $jobs; do scancel $options $job || status=1; done
exit $status
"""

log = logging.getLogger("nifsp")


class Refusal(Exception):
    pass


class Standing(NamedTuple):
    state: str
    reason: str = ""


class Queue:
    """Our jobs in SLURM's queue. None of them outlives this process."""

    def __init__(self) -> None:
        self._ids: list[str] = []
        self._options: list[str] = []
        self._canceller = subprocess.Popen(
            ["/bin/sh", "-c", CANCELLER],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def submit(self, script: str) -> str:
        """Submits the script, and returns the new job's id."""
        said = _call("sbatch", script)
        # A site may print other numbers too. With --parsable, the line is ID or ID;CLUSTER.
        named = re.search(r"\bjob (\d+)(?: on cluster (\S+))?$", said, re.MULTILINE)
        found = named or re.search(r"^(\d+)(?:;(\S+))?$", said, re.MULTILINE)
        if not found:
            raise Refusal(f"sbatch named no job: {said.strip()!r}")
        self._options = [f"--clusters={found[2]}"] if found[2] else []
        self._ids.append(found[1])
        self._tell_canceller()
        return found[1]

    def standings(self) -> dict[str, Standing]:
        """The state of each of our jobs, by id. Empty if SLURM does not answer."""
        options = *self._options, "--noheader", "--states=all", "--format=%i %T %r"
        try:
            said = _call("squeue", *options, f"--jobs={','.join(self._ids)}")
        except Refusal as refusal:
            if "Invalid job id" not in str(refusal):  # SLURM's answer for a single job that it has forgotten
                return {}
            said = ""
        lines = re.findall(r"^ *(\d+) ([A-Z_]+) ?(.*)$", said, re.MULTILINE)
        listed = {job: Standing(state, reason) for job, state, reason in lines}
        return {job: listed.get(job, Standing("GONE")) for job in self._ids}

    def cancel(self, job: str) -> None:
        with suppress(Refusal):  # the job has ended by itself
            _call("scancel", *self._options, job)
        self._ids.remove(job)
        self._tell_canceller()

    def close(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._canceller.communicate(timeout=ANSWER_SECONDS)
        if self._canceller.returncode != 0:
            log.warning("Jobs may be left in the queue: scancel %s", " ".join(self._options + self._ids))

    def _tell_canceller(self) -> None:
        assert self._canceller.stdin
        self._canceller.stdin.write(f"{' '.join(self._options)}:{' '.join(self._ids)}\n".encode())


def _call(program: str, *arguments: str) -> str:
    try:
        done = subprocess.run(
            [program, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=ANSWER_SECONDS,
            # A user's defaults for squeue would hide jobs.
            env={name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")},
            start_new_session=True,  # Ctrl-C must not part a job from its id
        )
    except FileNotFoundError:
        raise Refusal(f"{program} is not on the PATH. Give the command on a login node.") from None
    except subprocess.TimeoutExpired:
        raise Refusal(f"{program} did not answer in {ANSWER_SECONDS} s.") from None
    except OSError as error:
        raise Refusal(f"{program}: {error.strerror}.") from None
    if done.returncode:
        raise Refusal(done.stderr.strip() or done.stdout.strip() or f"{program} exited {done.returncode}.")
    return done.stdout
