import json
import os
import subprocess
import sys
import sysconfig

import mpremote.main
import pytest

import mbiled
from mbiled_tools.install import bundle, remote
from support import ROOT
from support.serial_port import UnixBoard


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_package_json_is_true():
    """`make package.json` rewrites it."""
    package = json.loads((ROOT / "package.json").read_text())
    on_disk = [*ROOT.glob("lib/**/*.py"), *ROOT.glob("boards/**/*.json")]
    on_disk += [*ROOT.glob("firmware/sign/**/*.py"), *ROOT.glob("firmware/sign/fonts/*.mbf")]
    on_disk += ROOT.glob("firmware/sign/net/page/*")
    assert {ROOT / source for _, source in package["urls"]} == set(on_disk)
    assert package["version"] == mbiled.__version__


def test_mip_installs_what_deploy_would_have_compiled(brisk_mpremote, monkeypatch):
    monkeypatch.chdir(ROOT)
    with UnixBoard() as board:
        words = f"mpremote connect {board.port} mip install ./package.json"
        monkeypatch.setattr(sys, "argv", words.split())
        assert mpremote.main.main() == 0
        with remote.connect(board.port) as device:
            present = device.digests()
    sources = {f"/lib/mbiled/{name}": path for name, path in bundle.sources("armv6m").items()}
    sources |= {f"/lib/sign/{name}": path for name, path in bundle.sign_sources().items()}
    assert present == {name: bundle.digest(path.read_bytes()) for name, path in sources.items()}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_works_installed_outside_the_checkout(route, tmp_path):
    pip = sys.executable, "-m", "pip"
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    run(*pip, "install", "--no-deps", "--target", tmp_path / "site", source)

    # -S skips the .pth file that points at the checkout; the dependencies are still found.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    installed = sys.executable, "-S", tmp_path / "site" / "bin" / "mbiled"
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}}
    assert "Violations  none" in run(*installed, "sim", "--panel", "hub75-64x32", **options)
    files = json.loads(run(*installed, "build", "--panel", "dmg1083", "--json", **options))["files"]
    assert {"/boot.py", "/lib/sign/fonts/8.mbf", "/lib/mbiled/boards/panels/dmg1083.json"} <= set(
        files
    )
