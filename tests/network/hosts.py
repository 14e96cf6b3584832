"""Hosts in network namespaces, on a bridge that leads nowhere else.

A namespace has no name and lasts as long as its processes, which die with this one at the latest.
"""

import contextlib
import os
import shutil
import signal
import subprocess
from collections.abc import Sequence
from typing import Any

import pytest

PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/sbin"])
TOOLS = {
    name: shutil.which(name, path=PATH) for name in ("unshare", "nsenter", "setpriv", "ip", "nft")
}
MORTAL = [TOOLS["setpriv"], "--pdeathsig", "KILL"]


class Host:
    def __init__(self, network: "Network", command: Sequence[object], address: str = "") -> None:
        self.network, self.address = network, address
        holder = network.start([*command, "sh", "-c", "echo made; exec cat"], stdin=subprocess.PIPE)
        assert holder.stdout
        assert holder.stderr
        if not holder.stdout.readline():
            pytest.skip(f"cannot make a network namespace: {holder.stderr.read().strip()}")
        self.pid = holder.pid
        self.enter = [TOOLS["nsenter"], f"-t{self.pid}", "-U", "-n", "--preserve-credentials"]

    def start(self, *command: object) -> subprocess.Popen[str]:
        return self.network.start([*self.enter, *MORTAL, *command])

    def run(self, *command: object, **options: Any) -> subprocess.CompletedProcess[str]:
        words = [*map(str, [*self.enter, *command])]
        return subprocess.run(words, capture_output=True, text=True, timeout=120, **options)

    def configure(self, tool: str, script: str) -> None:
        arguments = {"ip": ["-batch", "-"], "nft": ["-f", "-"]}[tool]
        done = self.run(TOOLS[tool], *arguments, input=script)
        if "not supported" in done.stderr or "Unknown device type" in done.stderr:
            pytest.skip(f"this kernel lacks what {tool} needs: {done.stderr.splitlines()[0]}")
        assert done.returncode == 0, done.stderr

    def drop(self, condition: str) -> None:
        """Drops the packets that reach the host and meet a condition in nft's language."""
        rule = f"iifname eth0 {condition} counter drop"
        chain = f"chain faults {{ type filter hook input priority 0; {rule}\n}}"
        self.configure("nft", f"flush ruleset\ntable ip faults {{\n{chain}\n}}\n")

    def dropped(self) -> int:
        words = self.run(TOOLS["nft"], "list", "ruleset").stdout.split()
        return int(words[words.index("packets") + 1])


class Network:
    def __init__(self) -> None:
        self.processes: list[subprocess.Popen[str]] = []
        self.hosts: list[Host] = []
        self.switch: Host | None = None

    def start(self, command: Sequence[object], **options: Any) -> subprocess.Popen[str]:
        pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        words = [*map(str, command)]
        self.processes.append(subprocess.Popen(words, start_new_session=True, **pipes, **options))
        return self.processes[-1]

    def add_host(self) -> Host:
        if missing := [name for name, path in TOOLS.items() if not path]:
            pytest.skip(f"cannot make hosts without {', '.join(missing)}")
        if not self.switch:
            self.switch = Host(self, [TOOLS["unshare"], "--map-root-user", "--net"])
            self.switch.configure("ip", "link add switch up type bridge\n")
        number = len(self.hosts) + 1
        host = Host(self, [*self.switch.enter, TOOLS["unshare"], "--net"], f"192.0.2.{number}")
        self.switch.configure(
            "ip",
            f"link add port{number} type veth peer name eth0 netns {host.pid}\n"
            f"link set port{number} master switch up\n",
        )
        host.configure(
            "ip", f"address add {host.address}/24 dev eth0\nlink set eth0 up\nlink set lo up\n"
        )
        self.hosts.append(host)
        return host

    def close(self) -> None:
        for process in reversed(self.processes):
            if process.returncode is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.communicate(timeout=20)
