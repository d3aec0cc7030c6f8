"""A `minizinc.Solver` whose configuration file every MiniZinc can read."""

import json

import minizinc


class UnregisteredSolver(minizinc.Solver):
    #: The package keeps `inputType` out of the file, and its older releases lack the field.
    wants_json = False

    def output_configuration(self) -> str:
        fields = json.loads(super().output_configuration())
        if self.wants_json:
            # MiniZinc heeds whichever of the two comes last.
            fields.pop("supportsFzn", None)
            fields["inputType"] = "JSON"
        # MiniZinc 2.6 does not read \u escapes.
        return json.dumps(fields, ensure_ascii=False)
