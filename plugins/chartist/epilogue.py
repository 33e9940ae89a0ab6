# This runs after the author's code and in its namespace, where any built-in name may be shadowed. `type`
# always is.
def _lp_chartist(names: "dict[str, object]") -> None:
    import json

    def plain(value: "object") -> "object":
        if hasattr(value, "tolist"):
            return value.tolist()
        return [*value] if hasattr(value, "__iter__") else f"{value}"

    chart = {name: names.get(name) for name in ("type", "data", "options")}
    # JSON has no NaN, and to Chartist a null is a gap.
    chart = json.loads(json.dumps(chart, default=plain), parse_constant=lambda _: None)
    print("\nlp-chartist " + json.dumps(chart))


_lp_chartist(globals())
del _lp_chartist
