"""A formula as a tree of calls and their arguments."""

from dataclasses import dataclass

from xladdin.file.formula_names import TOKEN

_DEEPEST = 200


@dataclass
class Call:
    """A function call, or plain brackets when `name` is empty."""

    name: str
    arguments: list["Expression"]


Expression = list[str | Call]


def parse(formula: str) -> Expression:
    """Parse a formula into calls and tokens. Raises ValueError when the brackets do not match."""
    stack = [Call("", [[]])]
    for token in TOKEN.findall(formula):
        current = stack[-1].arguments
        if token.endswith("(") and not token.startswith(('"', "{")):
            stack.append(Call(token[:-1], [[]]))
            current[-1].append(stack[-1])
        elif token == ")":
            stack.pop()
        elif token == "," and len(stack) > 1:
            current.append([])
        else:
            current[-1].append(token)
        if not 0 < len(stack) < _DEEPEST:
            raise ValueError(formula)
    if len(stack) != 1:
        raise ValueError(formula)
    return stack[0].arguments[0]


def render(expression: Expression) -> str:
    return "".join(
        part if isinstance(part, str) else f"{part.name}({','.join(map(render, part.arguments))})"
        for part in expression
    )
