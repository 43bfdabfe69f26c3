"""The sources that the analyses cite."""

RICKER = (
    "Ricker, W. E. 1975. Computation and interpretation of biological statistics of fish populations. "
    "Bulletin of the Fisheries Research Board of Canada 191."
)
SEBER = (
    "Seber, G. A. F. 1982. The estimation of animal abundance and related parameters, 2nd edition. Griffin."
)
OTIS = (
    "Otis, D. L., K. P. Burnham, G. C. White and D. R. Anderson. 1978. Statistical inference from capture "
    "data on closed animal populations. Wildlife Monographs 62."
)
SIMONSON = (
    "Simonson, M., and M. J. Weber. 2020. Common carp and bigmouth buffalo population evaluation in shallow "
    "natural lakes. Annual progress report to the Iowa Department of Natural Resources."
)
BAJER = (
    "Bajer, P. G., and P. W. Sorensen. 2012. Using boat electrofishing to estimate the abundance of invasive "
    "common carp in small Midwestern lakes. North American Journal of Fisheries Management 32:817–822."
)
GABELHOUSE = (
    "Gabelhouse, D. W. 1984. A length-categorization system to assess fish stocks. North American Journal of "
    "Fisheries Management 4:273–285."
)
BEVERTON = (
    "Beverton, R. J. H., and S. J. Holt. 1957. On the dynamics of exploited fish populations. Fishery "
    "Investigations, Series 2, 19."
)
QUINN = "Quinn, T. J., and R. B. Deriso. 1999. Quantitative fish dynamics. Oxford University Press."
SMITH = (
    "Smith, M. W., and five others. 2012. Recommendations for catch-curve analysis. North American Journal "
    "of Fisheries Management 32:956–967."
)
SEMIDISCRETE_MODELS = (
    "Colvin, M. E., C. L. Pierce and T. W. Stewart. 2012. Semidiscrete biomass dynamic modeling: an improved "
    "approach for assessing fish stock responses to pulsed harvest events. Canadian Journal of Fisheries and "
    "Aquatic Sciences 69: 1710–1721."
)
PULSED_HARVEST = (
    "Colvin, M. E., C. L. Pierce, T. W. Stewart and S. E. Grummer. 2012. Strategies to control a common carp "
    "population by pulsed commercial harvest. North American Journal of Fisheries Management 32: 1251–1264."
)
DOWNING = (
    "Downing, J. A., and C. Plante. 1993. Production of fish populations in lakes. Canadian Journal of "
    "Fisheries and Aquatic Sciences 50: 110–120."
)
PEARSON = (
    "Pearson, J., J. Dunham, J. R. Bellmore and D. Lyons. 2019. Modeling control of Common Carp "
    "(Cyprinus carpio) in a shallow lake–wetland system. Wetlands Ecology and Management. "
    "doi:10.1007/s11273-019-09685-0."
)
VILIZZI = (
    "Vilizzi, L., A. S. Tarkan and G. H. Copp. 2015. Experimental evidence from causal criteria analysis "
    "for the effects of common carp Cyprinus carpio on freshwater ecosystems: a global perspective. "
    "Reviews in Fisheries Science and Aquaculture 23:253–290."
)
BAJER_PLANTS = "Bajer, P. G., and others. 2009. Hydrobiologia 632:235."
BAJER_LAKES = "Bajer, P. G., and others. 2016. Global Change Biology 22:3937."
BAJER_PHOSPHORUS = "Bajer, P. G., and P. W. Sorensen. 2015. Hydrobiologia 746:303."
TEMPERO = "Tempero and Hicks. 2017. Waikato technical report TR 2017/10."
SIMONSON_WATER = (
    "Simonson, M. A., M. J. Weber, G. M. Wilkinson and A. R. Annear. 2023. Annual changes in water quality"
    " and"
    " sportfish community structure following commercial harvest of common carp and bigmouth buffalo. Lake"
    " and Reservoir Management."
)
VANNI = "Vanni, M. J., and others. 2017. Ecology 98:1475."
BREIMAN = "Breiman, L. 2001. Random forests. Machine Learning 45:5–32."
SALTELLI = (
    "Saltelli, A., P. Annoni, I. Azzini, F. Campolongo, M. Ratto and S. Tarantola. 2010. Variance based "
    "sensitivity analysis of model output. Design and estimator for the total sensitivity index. "
    "Computer Physics Communications 181:259–270."
)
