"""An import-linter contract: outside a package, none of its underscored modules is imported."""

from importlinter import Contract, ContractCheck, output


class PublicOnly(Contract):
    def check(self, graph, verbose):
        breaches = [
            f"{importer} imports {module}"
            for module in sorted(graph.modules)
            if "._" in module
            for importer in graph.find_modules_that_directly_import(module)
            if importer.partition(".")[0] != module.partition(".")[0]
        ]
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)
