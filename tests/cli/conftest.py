import networkx as nx
import pytest

from mecount.cli.main import main


@pytest.fixture
def run(capsys):
    def call(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def save(tmp_path):
    def write(content, name="graph.edges"):
        if isinstance(content, nx.Graph):
            content = "".join(f"v{u} v{v}\n" for u, v in nx.convert_node_labels_to_integers(content).edges)
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return write
