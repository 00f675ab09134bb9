"""No template holds a word outside a message, even in a state that no test renders."""

import re
from pathlib import Path

import pytest
from jinja2 import Environment, nodes

import sunspotdb
from tests.sunspotdb.site.languages import pseudo

ROOT = Path(sunspotdb.__file__).parent
ALWAYS_ENGLISH = {ROOT / "report" / "index.html"}
A_LABEL = re.compile(r"[A-Z][a-z]+(?:$|[ ,.:])")


def bare_text(source):
    tree = Environment().parse(source)
    html = printed(tree)
    for macro in map(printed, tree.find_all(nodes.Macro)):
        if '="' in macro and "<" not in macro:  # It prints attributes.
            html = html.replace(macro, f"<span {macro}></span>")
    return pseudo.untranslated(html) + [text for text in constants(tree) if A_LABEL.match(text)]


def printed(tree):
    return "".join(literal(part) for output in tree.find_all(nodes.Output) for part in output.nodes)


def literal(node):
    """What an expression can print of the template's own text."""
    match node:
        case nodes.TemplateData():
            return node.data
        case nodes.Const():
            return str(node.value)
        case nodes.CondExpr():
            return f"{literal(node.expr1)} {literal(node.expr2)}"
        case nodes.Or():
            return literal(node.right)
        case nodes.Concat():
            return "".join(map(literal, node.nodes))
    return " "


def constants(node):
    """The strings of expressions, such as a label that is passed to a macro, but not the texts of messages."""
    if isinstance(node, nodes.Const) and isinstance(node.value, str):
        return [node.value]
    is_a_message = isinstance(node, nodes.Call) and getattr(node.node, "name", "") == "_"
    children = [each for each in node.kwargs if each.key != "context"] if is_a_message else node.iter_child_nodes()
    return [text for child in children for text in constants(child)]


def test_templates_hold_no_bare_text():
    templates = set(ROOT.rglob("*.html")) - ALWAYS_ENGLISH
    assert len(templates) > 50
    found = [f"{path.name}: {text}" for path in sorted(templates) for text in bare_text(path.read_text("utf-8"))]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    "source",
    [
        "{% if rare %}<p>{{ n }} rows</p>{% endif %}",
        '<input placeholder="as before">',
        '<p data-done="Saved">',
        '<td>{{ "yes" if x else _("no") }}</td>',
        '{{ field("spots", "Spots") }}',
        '{{ _("In the {half}", half="North") }}',
    ],
)
def test_bare_text_is_found(source):
    assert bare_text(source)
