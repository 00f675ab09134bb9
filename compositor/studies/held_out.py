"""Are the joint method's error bars true? Hide drawings, fit without them, and see if it foretells them."""

import numpy as np
import pandas as pd

from compositor.methods.joint import calibration
from compositor.methods.joint.layout import Layout, Priors
from compositor.numerics.drawings import QUANTITIES, Drawings, Ints
from compositor.studies.study import Chart, Study, Subject, Trace
from store.errors import SunspotError

FOLDS = 5
_Z95 = 1.96


def held_out(subject: Subject) -> Study:
    drawings = subject.by_spell
    forecast = forecasts(drawings, Priors(), np.random.default_rng(0).integers(FOLDS, size=len(drawings)))
    if forecast.empty:
        raise SunspotError("A drawing can be foretold only from another of the same day, and no day has two.")
    z = forecast.error / forecast.sigma
    inside = forecast.assign(inside=z.abs() <= _Z95, square=forecast.error**2)
    rows = [
        {
            "quantity": quantity,
            "days": label,
            "drawings": len(own),
            "inside_95": own.inside.mean(),
            "rms": own.square.mean() ** 0.5,
        }
        for label, chosen in (("all", inside), ("active", inside[inside.expected > 0]))
        for quantity, own in chosen.groupby("quantity")
    ]
    number, edges = np.histogram(
        z[(forecast.quantity == forecast.quantity.iloc[-1]) & (forecast.expected > 0)], 48, (-6, 6)
    )
    trace = Trace("Drawings", (edges[1:] + edges[:-1]) / 2, number, "bars")
    how = "With true error bars, 19 hidden drawings in 20 fall between −2 and 2."
    return Study({"held_out": pd.DataFrame(rows)}, [Chart("Hidden drawings", how, "Error, in σ", "Drawings", [trace])])


def forecasts(drawings: Drawings, priors: Priors, fold: Ints) -> pd.DataFrame:
    """For each drawing and quantity that the other folds can foretell: the forecast, its error and its σ."""
    layout, parts = Layout(drawings, priors), []
    for hidden in (fold == each for each in np.unique(fold)):
        fits = calibration.fit_all(layout, np.where(hidden, np.nan, drawings.counts))
        results = {
            q: (x, f.expected, f.forecast_variance) for q, x, f in zip(QUANTITIES, drawings.counts, fits, strict=False)
        }
        if len(fits) == 2:
            (g, mean_g, of_g), (f, mean_f, of_f) = results.values()
            results["sunspot_number"] = (
                10 * g + f,
                10 * mean_g + mean_f,
                calibration.variance_of_number(fits, of_g, of_f),
            )
        for quantity, (x, expected, variance) in results.items():
            columns = {"quantity": quantity, "expected": expected, "error": x - expected, "sigma": np.sqrt(variance)}
            parts.append(pd.DataFrame(columns)[hidden].dropna())
    return pd.concat(parts, ignore_index=True)
