"""Answers questions about Python source. Each question and answer is a length in bytes on a line, and then text."""
import ast, io, pathlib, sys, sysconfig, tokenize, warnings

assert sys.version_info[:2] == (3, 11)
warnings.simplefilter("ignore")


def library(_):
    paths = pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")
    return "\n".join(sorted(str(path) for path in paths if "site-packages" not in path.parts))


def parse(text):
    try:
        ast.parse(text.removeprefix("\ufeff"))
        return ""
    except (SyntaxError, ValueError) as error:
        return f"{error}: {getattr(error, 'text', '')}"


def shape(text):
    marks = {tokenize.NEWLINE: ";", tokenize.INDENT: "{", tokenize.DEDENT: "}"}
    lines = io.StringIO(text.removeprefix("\ufeff"), newline=None)
    return "".join(marks.get(token.type, "") for token in tokenize.generate_tokens(lines.readline))


while head := sys.stdin.buffer.readline():
    question, length = head.decode().split()
    answer = globals()[question](sys.stdin.buffer.read(int(length)).decode()).encode(errors="replace")
    sys.stdout.buffer.write(b"%d\n%s" % (len(answer), answer))
    sys.stdout.buffer.flush()
