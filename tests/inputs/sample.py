"""A little of each kind of line
that layout has to deal with."""
import os.path as p, sys

@cached
class Shelf(Base, size=3):
    # A comment, and then a blank line.

    def take(self, a, /, b=1, *rest, c: int = 2, **more) -> "Item":
        total = (a +
    b) * [x for x in rest
              if x]
        if total and \
                not c:
            return {"k": 1, **more}
        elif match := c:
            match match:
                case [1, *_] | {"k": case}: pass
                case Point(x=0) if c:
                    yield f'{a}' r"\d"
        else:
            del a[1:2], b.c

async def run():
    try:
        async with a as b, c:
            await b
    except* Error as error:
        raise Other from error
    finally:
        print(0x1F, 1.5e3j, b'\0', lambda *a: a)
