"""An import-linter contract: an underscored module is imported only from its own package."""

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output


class Doors(Contract):
    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        breaches = []
        for module in sorted(graph.modules):
            package, _, name = module.rpartition(".")
            is_package = bool(graph.find_children(module)) if package else True
            if name.startswith("_") and not is_package:
                breaches += [
                    f"{importer} imports {module}; use {package}"
                    for importer in graph.find_modules_that_directly_import(module)
                    if package not in (importer, importer.rpartition(".")[0])
                ]
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for breach in check.metadata["breaches"]:
            output.print_error(breach)
