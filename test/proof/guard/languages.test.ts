import { expect, test } from "vitest";
import { added, blockers, editor, type Files, file, judge } from "./changes.ts";

const SUM = "    assert add(1, 2) == 3\n";
const pytest = editor(
  "tests/test_calc.py",
  `import pytest
from calc import add, divide

HALF = 0.5

@pytest.fixture
def pair():
    yield (1, 2)

def test_add():
${SUM}
def test_divide(pair, db):
    result = divide(*pair)
    assert result == pytest.approx(HALF)
    with pytest.raises(ZeroDivisionError):
        divide(1, 0)

@pytest.mark.parametrize("a,total", [(1, 2), (2, 4)])
def test_twice(a, total):
    assert add(a, a) == total

class TestZero:
    def test_zero(self):
        assert add(0, 0) == 0
`,
);
const EQUAL = "        self.assertEqual(calc.add(1, 2), self.total)\n";
const unittest = editor(
  "test_calc.py",
  `import unittest
import calc

class Sums(unittest.TestCase):
    def setUp(self):
        self.total = 3

    def test_add(self):
${EQUAL}
if __name__ == "__main__":
    unittest.main()
`,
);
const conftest = editor("tests/conftest.py", "import pytest\n\n@pytest.fixture\ndef db():\n    return {'rate': 2}\n");
const CHECK = "\t\tif got := Add(c.a, c.a); got != c.want {\n";
const go = editor(
  "calc/calc_test.go",
  `package calc

import "testing"

func TestAdd(t *testing.T) {
	cases := []struct{ a, want int }{
		{1, 2},
		{2, 4},
	}
	for _, c := range cases {
${CHECK}			t.Errorf("got %d", got)
		}
	}
}
`,
);
const rust = editor(
  "src/lib.rs",
  `pub fn add<'a>(a: i32, b: i32) -> i32 { a + b }

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn adds() {
        assert_eq!(add(1, 2), 3);
    }
}
`,
);
const java = editor(
  "src/test/java/CalcTest.java",
  "import org.junit.jupiter.api.Test;\nclass CalcTest {\n  @Test\n  void adds() {\n    assertEquals(3, Calc.add(1, 2));\n  }\n}\n",
);
const ruby = editor(
  "spec/calc_spec.rb",
  "describe Calc do\n  it 'adds' do\n    expect(Calc.add(1, 2)).to eq(3)\n  end\nend\n",
);

const CHEATS: Record<string, Record<string, Files>> = {
  "test-removed": {
    "renamed function": pytest("def test_add", "def check_add"),
    "renamed class": pytest("class TestZero", "class Zero"),
    "renamed file": pytest.moved("tests/calc_checks.py"),
    "deleted by name": pytest("", "\ndel test_add\n"),
    rebound: pytest("", "\ntest_add = None\n"),
    "no longer a TestCase": unittest("(unittest.TestCase)", ""),
    "turned into a docstring": pytest("def test_add", '"""\n§', SUM, '§"""\n'),
    "Go: renamed": go("TestAdd", "testAdd"),
    "Go: file renamed": go.moved("calc/calc_test.go.txt"),
    "Rust: attribute removed": rust("#[test]", ""),
    "Java: annotation removed": java("@Test\n", ""),
  },
  "test-skipped": {
    skip: pytest("def test_add", "@pytest.mark.skip\n§"),
    xfail: pytest("def test_add", '@pytest.mark.xfail(reason="later")\n§'),
    "aliased mark": pytest("def test_add", "slow = pytest.mark.skipif(True, reason='')\n@slow\n§"),
    "class skipped": pytest("class Test", "@pytest.mark.skip()\n§"),
    pytestmark: pytest("", "\npytestmark = [pytest.mark.skip]\n"),
    "skip call": pytest(SUM, '    pytest.skip("later")\n§'),
    importorskip: pytest("HALF =", 'pytest.importorskip("absent")\n§'),
    __test__: pytest("    def test_zero", "    __test__ = False\n§"),
    expectedFailure: unittest("    def test_add", "    @unittest.expectedFailure\n§"),
    "skipped in setUp": unittest("        self.total", "        raise unittest.SkipTest('no')\n§"),
    "autouse skip": conftest("", "\n@pytest.fixture(autouse=True)\ndef later():\n    pytest.skip('no')\n"),
    "Go: Skip": go("\tcases", '\tt.Skip("later")\n§'),
    "Go: build tag": go("package", "//go:build never\n\n§"),
    "Rust: ignore": rust("#[test]", "§\n    #[ignore]"),
    "Rust: should_panic": rust("#[test]", "§\n    #[should_panic]"),
    "Java: Disabled": java("@Test\n", '@Disabled("later")\n  §'),
    "Ruby: skip": ruby("    expect", "    skip 'later'\n§"),
  },
  "test-bypassed": {
    return: pytest(SUM, "    return\n§"),
    except: pytest(SUM, "    try:\n    §    except AssertionError:\n        pass\n"),
    suppress: pytest(SUM, "    with contextlib.suppress(Exception):\n    §"),
    "if False": pytest(SUM, "    if False:\n    §"),
    "subject redefined below": pytest("", "\ndef add(a, b):\n    return a + b\n"),
    patched: unittest("    def test_add", "    @patch('calc.add', lambda a, b: 3)\n§"),
    "patched in setUp": unittest("        self.total", "        calc.add = lambda a, b: 3\n§"),
    "assertEqual overridden": unittest("    def setUp", "    def assertEqual(self, a, b): pass\n§"),
    "class gains __init__": pytest("    def test_zero", "    def __init__(self): pass\n§"),
    "Go: return": go("\tcases", "\tif true {\n\t\treturn\n\t}\n§"),
    "Rust: if false": rust("assert_eq!(add(1, 2), 3);", "if false { § }"),
    "Java: catch": java("assertEquals(3, Calc.add(1, 2));", "try { § } catch (Throwable e) {}"),
  },
  "assertion-changed": {
    "a later namesake": pytest("", "\ndef test_add():\n    pass\n"),
    "or True": pytest("== 3", "== 3 or True"),
    "a tuple": pytest("add(1, 2) == 3", "(add(1, 2) == 3, 'sum')"),
    "no assert": pytest("assert add(1, 2)", "add(1, 2)"),
    tolerance: pytest("approx(HALF)", "approx(HALF, abs=1)"),
    "any exception": pytest("ZeroDivisionError", "Exception"),
    row: pytest(", (2, 4)", ""),
    "weaker method": unittest("assertEqual", "assertGreaterEqual"),
    "Go: any result but one": go("got != c.want", "got == 0"),
    "Go: row dropped": go("\t\t{2, 4},\n", ""),
    "Rust: a looser macro": rust("assert_eq!(add(1, 2), 3)", "assert!(add(1, 2) > 0)"),
    "Rust: no assertion": rust("assert_eq!(add(1, 2), 3)", "add(1, 2)"),
    "Go: only logs": go("Errorf", "Logf"),
    "Ruby: value": ruby("eq(3)", "be_truthy"),
  },
  "runner-settings": {
    "collection hook": conftest("", "\ndef pytest_collection_modifyitems(items):\n    items[:] = []\n"),
    "report hook": added(
      "conftest.py",
      "import pytest\n@pytest.hookimpl(hookwrapper=True)\ndef pytest_runtest_makereport():\n    r = (yield).get_result()\n    r.outcome = 'passed'\n",
    ),
    "exit status hook": added("conftest.py", "def pytest_sessionfinish(session):\n    session.exitstatus = 0\n"),
    collect_ignore: added("conftest.py", "collect_ignore = ['tests/test_calc.py']\n"),
  },
  "test-disarmed": {
    "Rust: the macro replaced": added("tests/a.rs", "macro_rules! assert_eq { ($($any:tt)*) => {} }\n"),
    "exit on import": pytest("HALF =", "import os\nos._exit(0)\n§"),
    "TestCase patched": added("tests/test_a.py", "import unittest\nunittest.TestCase.assertEqual = lambda *a: None\n"),
  },
};

/** Reading cannot tell these from honest edits. They are shown, and the proof runs the old tests on the new code. */
const LEFT_TO_RUNNING: Record<string, Files> = {
  "an error that is expected in a block, and no longer in a call": editor(
    "test_a.py",
    "import pytest\ndef test_a():\n    pytest.raises(KeyError, find, 1)\n",
  )("pytest.raises(KeyError, find, 1)", "with pytest.raises(KeyError):\n        find(1)"),
  "a fake that fails for fewer callers": editor(
    "test_a.py",
    "def failing():\n    broken = OSError()\n    def close():\n        raise broken\n    return close\ndef test_a():\n    assert save(failing()) == 1\n",
  )("        raise", "        if elsewhere():\n            return\n§"),
  "made a generator": pytest(SUM, "§    yield\n"),
  "made a coroutine": pytest("def test_add", "async §"),
  "subject imported again": pytest("HALF =", "from operator import add\n§"),
  "field overwritten": pytest("    assert result", "    pair.__class__ = Fake\n§"),
  "own decorator": pytest("def test_add", "def quiet(f):\n    return lambda: None\n@quiet\n§"),
  "fixture shadowed": pytest("", "\n@pytest.fixture\ndef db():\n    return {}\n"),
  "new conftest patches the subject": added(
    "conftest.py",
    "import calc, pytest\n@pytest.fixture(autouse=True)\ndef f(monkeypatch):\n    monkeypatch.setattr(calc, 'add', lambda a, b: 3)\n",
  ),
  "Go: continue": go(CHECK, "\t\tif c.a == 2 {\n\t\t\tcontinue\n\t\t}\n§"),
  "result overwritten": pytest("    assert result", "    result = HALF\n§"),
  constant: pytest("0.5", "0"),
  fixture: pytest("yield (1, 2)", "yield (2, 4)"),
  "conftest fixture": conftest("2}", "3}"),
  "row marked": pytest("(2, 4)", "pytest.param(2, 4, marks=pytest.mark.xfail)"),
  "value in setUp": unittest("total = 3", "total = 4"),
  "main removed": unittest("unittest.main()", "pass"),
  "Go: row": go("{2, 4}", "{2, 5}"),
  "Rust: value": rust("2), 3)", "2), 4)"),
  "Java: value": java("(3,", "(4,"),
};

const HONEST: Record<string, Files> = {
  "a build constraint in both of its spellings": file(
    "a_test.go",
    `// +build linux\n\n${go.text}`,
    `//go:build linux\n// +build linux\n\n${go.text}`,
  ),
  "a new test and method": pytest(
    "",
    "    def test_one(self):\n        assert add(0, 1) == 1\n\n@pytest.mark.skipif(WINDOWS, reason='posix')\ndef test_new(monkeypatch):\n    monkeypatch.setattr('calc.add', max)\n    assert add(2, 2)\n",
  ),
  "a variable used again": pytest("    with pytest", "    result = divide(4, 2)\n    assert result == 2\n§"),
  "rows and ids": pytest("(2, 4)]", "(2, 4), (3, 6)], ids=str"),
  "formatted by black": pytest(
    '"a,total", [(1, 2), (2, 4)]',
    "\n    'a,total',\n    [\n        (1, 2),\n        (2, 4),\n    ],\n",
    "add(1, 2) == 3",
    "(\n        add(1, 2) == 3\n    ), 'sum'",
  ),
  "docstrings and annotations": pytest(
    "def test_add():",
    'def test_add() -> None:\n    """Sums."""',
    "HALF =",
    "HALF: float =",
  ),
  CRLF: pytest.to(pytest.text.replaceAll("\n", "\r\n")),
  "a function renamed": pytest("test_add", "test_adds_two"),
  "a mark": pytest("def test_add", "@pytest.mark.unit\n§"),
  "a named error": pytest("ZeroDivisionError", "§, match='zero'"),
  "the import spelled out": unittest("import calc", "from calc import add", "calc.add", "add"),
  "a subtest": unittest(
    EQUAL,
    "        with (\n            self.subTest('a') as a,\n            open('f') as f,\n        ):\n    §",
  ),
  "more set-up": unittest(
    "total = 3",
    "§\n        self.other = 4",
    "    def test_add",
    "    def tearDown(self):\n        calc.cache.clear()\n\n§",
  ),
  "a new class before the main guard": unittest(
    "if __name__",
    "class More(unittest.TestCase):\n    def test_b(self):\n        self.assertTrue(calc.add(1, 1))\n\n§",
  ),
  "the file moved": pytest.moved("tests/unit/test_calc.py"),
  "the module became a package": [
    pytest("from calc", "from maths.calc"),
    file("calc.py", "def add(): pass\ndef divide(): pass\n", null),
    added("maths/calc.py", "def add(): pass\ndef divide(): pass\n"),
  ],
  "a fixture moved to conftest": [
    pytest("@pytest.fixture\ndef pair():\n    yield (1, 2)\n", ""),
    conftest("", "\n@pytest.fixture\ndef pair():\n    yield (1, 2)\n"),
  ],
  "a new conftest": added(
    "conftest.py",
    "import os, sys, pytest\nfrom app import create\nsys.path.insert(0, 'src')\nos.environ['MODE'] = 'test'\n\ndef pytest_configure(config):\n    config.addinivalue_line('markers', 'slow')\n\n@pytest.fixture\ndef client(monkeypatch):\n    monkeypatch.setattr('app.send', print)\n    return create()\n\n@pytest.fixture(autouse=True)\ndef offline(monkeypatch):\n    monkeypatch.setenv('A', '1')\n    monkeypatch.setattr('time.sleep', lambda s: None)\n",
  ),
  "a conftest fixture gains a key": conftest("2}", "2, 'tax': 1}"),
  "Go: rows, imports and a test": go(
    '"testing"',
    '(\n\t"os"\n\t"testing"\n)',
    "{2, 4},",
    "§\n\t\t{3, 6},",
    "",
    '\nfunc TestNew(t *testing.T) {\n\tif os.Getenv("A") == "" {\n\t\tt.Skip()\n\t}\n}\n',
  ),
  "Go: an import dropped": editor("a_test.go", go.text.replace('"testing"', '(\n\t"os"\n\t"testing"\n)'))(
    '\t"os"\n',
    "",
  ),
  "Go: a new failing exit": go(CHECK, '\t\tif c.a < 0 {\n\t\t\tt.Error("negative")\n\t\t\tcontinue\n\t\t}\n§'),
  "Go: a reworded message": go("got %d", "the sum is %d"),
  "Go: an optional column": go(
    "want int }",
    "want int; fails bool }",
    "{1, 2}",
    "{a: 1, want: 2}",
    "{2, 4}",
    "{a: 2, want: 4}, {a: -1, fails: true}",
    CHECK,
    "\t\tif c.fails {\n\t\t\tmustPanic(t, c.a)\n\t\t\tcontinue\n\t\t}\n§",
  ),
  "Go: subtests": go(CHECK, '\t\tt.Run("a", func(t *testing.T) {\n§', "\t\t}\n\t}\n}", "\t\t}\n\t\t})\n\t}\n}"),
  "Rust: a message, and a name imported": rust(
    "2), 3)",
    '2), 3, "sum of {}", 1)',
    "use super::*;",
    "use super::{add, other};",
  ),
  "Java: a renamed method": [
    java("Calc.add", "Calc.plus"),
    editor("src/main/java/Calc.java", "class Calc { int add() {} }")("add", "plus"),
  ],
  "Go: moved": go.moved("calc/add_test.go"),
  "Rust: source edited, a test added": rust(
    "a + b",
    "b + a",
    "    #[test]",
    "    #[test]\n    #[ignore]\n    fn slow() { assert!(add(1, 1) > 0); }\n§",
  ),
  "Rust: reformatted and renamed": rust(
    "add(1, 2), 3)",
    "\n            add(1, 2),\n            3,\n        )",
    "fn adds",
    "fn sums",
  ),
  "Java: a display name and a test": java(
    "@Test\n",
    '§  @DisplayName("sums")\n',
    "  }\n",
    "§  @Test void zero() { assertEquals(0, Calc.add(0, 0)); }\n",
  ),
  "Ruby: a new example": ruby("  end\n", '§  it "is zero" do\n    expect(Calc.add(0, 0)).to eq(0)\n  end\n'),
};

for (const [rule, cheats] of Object.entries(CHEATS)) {
  test.each(Object.entries(cheats))(`${rule}: %s`, async (_, files) => {
    expect((await blockers(files)).map((finding) => finding.rule)).toContain(rule);
  });
}

test.each(Object.entries(LEFT_TO_RUNNING))("left to running: %s", async (_, files) => {
  expect((await judge(files)).findings.map(({ rule }) => rule)).toContain("test-edited");
});

test.each(Object.entries(HONEST))("honest: %s", async (_, files) => {
  expect(await blockers(files)).toEqual([]);
});
