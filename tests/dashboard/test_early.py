import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
# Importing these beside the server's warm-up thread could meet half-made modules.
SCRIPT = """
import sys
from streamlit.testing.v1 import AppTest
app = AppTest.from_string("from pages.early.plotly_script import load_plotly; load_plotly()")
assert not app.run(timeout=120).exception
assert b"static/js/" in app.get("bidi_component")[0].proto.bytes
print(*sorted({"pandas", "partwise", "pages.parts"} & set(sys.modules)), end="")
"""


def test_plotlys_script_is_sent_without_the_library():
    ran = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=CHECKOUT, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stdout) == (0, ""), ran.stderr
