"""Credibility methods, on numpy and scipy alone.

Put the data in an `Experience`, pass it to a method, and read the `Estimates`.
"""

from ._auto import auto
from ._backtest import backtest
from ._bayes import bayes
from ._bayesian_z import bayesian_z, posterior_z
from ._buhlmann import buhlmann, buhlmann_straub
from ._conjugate import (
    BinomialBeta,
    GammaGamma,
    NegativeBinomialBeta,
    NormalNormal,
    PoissonGamma,
    pareto_index,
)
from ._errors import NotApplicable
from ._estimates import Estimates
from ._experience import Experience
from ._hierarchical import hierarchical
from ._imprecise import gibbs_interval, imprecise, imprecise_interval
from ._limited_fluctuation import (
    full_credibility_standard,
    limited_fluctuation,
    partial_credibility,
)
from ._normal_equations import LinearPredictor, normal_equations
from ._posterior import Posterior, discrete_posterior, quadrature_posterior
from ._recency import recency
from ._regression import regression
from ._robust_bayes import perturbed_mean_range, robust_bayes
from ._structure import Structure, estimate_structure
from ._uncertain_prior import CredibilityRange, credibility_range, uncertain_prior

__all__ = [
    "BinomialBeta",
    "CredibilityRange",
    "Estimates",
    "Experience",
    "GammaGamma",
    "LinearPredictor",
    "NegativeBinomialBeta",
    "NormalNormal",
    "NotApplicable",
    "PoissonGamma",
    "Posterior",
    "Structure",
    "auto",
    "backtest",
    "bayes",
    "bayesian_z",
    "buhlmann",
    "buhlmann_straub",
    "credibility_range",
    "discrete_posterior",
    "estimate_structure",
    "full_credibility_standard",
    "gibbs_interval",
    "hierarchical",
    "imprecise",
    "imprecise_interval",
    "limited_fluctuation",
    "normal_equations",
    "pareto_index",
    "partial_credibility",
    "perturbed_mean_range",
    "posterior_z",
    "quadrature_posterior",
    "recency",
    "regression",
    "robust_bayes",
    "uncertain_prior",
]
