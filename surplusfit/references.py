"""The works that the reports and the manual cite, by their authors and year. Stars mark italics."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TypeAlias

Citation: TypeAlias = tuple[str, int]

REFERENCES: Mapping[Citation, str] = {
    ("Beddington and Cooke", 1983): "Beddington, J. and Cooke, J.G. 1983. The potential yield of fish stocks. *FAO "
    "Fisheries Technical Paper* 242. 47 pp.",
    ("Beverton and Holt", 1956): "Beverton, R.J.H. and Holt, S.J. 1956. A review of methods for estimating "
    "mortality rates in exploited fish populations, with special reference to sources"
    " of bias in catch sampling. *Rapports et Procès-Verbaux des Réunions, CIEM* 140:"
    " 67–83.",
    ("Beverton and Holt", 1957): "Beverton, R.J.H. and Holt, S.J. 1957. On the dynamics of exploited fish "
    "populations. *Fishery Investigations, Ministry of Agriculture, Fisheries and "
    "Food (G.B.), Series II* 19. 533 pp.",
    ("Bordet and Rivest", 2014): "Bordet, C. and Rivest, L.-P. 2014. A stochastic Pella Tomlinson model and its "
    "maximum sustainable yield. *Journal of Theoretical Biology* 360: 46–53.",
    ("Caddy and Csirke", 1983): "Caddy, J.F. and Csirke, J. 1983. Approximations to sustainable yield for "
    "exploited and unexploited stocks. *Océanographie Tropicale* 18(1): 3–15.",
    ("Cadima", 2003): "Cadima, E.L. 2003. Fish stock assessment manual. *FAO Fisheries Technical Paper* 393.",
    ("Carvalho et al.", 2021): "Carvalho, F., Winker, H., Courtney, D., Kapur, M., Kell, L., Cardinale, M., "
    "Schirripa, M., Kitakado, T., Yemane, D., Piner, K.R., Maunder, M.N., Taylor, I.,"
    " Wetzel, C.R., Doering, K., Johnson, K.F. and Methot, R.D. 2021. A cookbook for "
    "using model diagnostics in integrated stock assessments. *Fisheries Research* "
    "240: 105959. doi:10.1016/j.fishres.2021.105959",
    ("Clarke et al.", 1992): "Clarke, R.P., Yoshimoto, S.S. and Pooley, S.G. 1992. A bioeconomic analysis of the "
    "Northwestern Hawaiian Islands lobster fishery. *Marine Resource Economics* 7(3): 115–140.",
    ("Dick and MacCall", 2011): "Dick, E.J. and MacCall, A.D. 2011. Depletion-Based Stock Reduction Analysis: a "
    "catch-based method for determining sustainable yields for data-poor fish stocks."
    " *Fisheries Research* 110(2): 331–341.",
    ("Die and Caddy", 1997): "Die, D.J. and Caddy, J.F. 1997. Sustainable yield indicators from biomass: are "
    "there appropriate reference points for use in tropical fisheries? *Fisheries "
    "Research* 32: 69–79.",
    ("Fischer et al.", 2020): "Fischer, S.H., De Oliveira, J.A.A. and Kell, L.T. 2020. Linking the performance "
    "of a data-limited empirical catch rule to life-history traits. *ICES Journal of "
    "Marine Science* 77(5): 1914–1926. doi:10.1093/icesjms/fsaa054",
    ("Fischer et al.", 2022): "Fischer, S.H., De Oliveira, J.A.A., Mumford, J.D. and Kell, L.T. 2022. Exploring"
    " a relative harvest rate strategy for moderately data-limited fisheries "
    "management. *ICES Journal of Marine Science* 79(6): 1730–1741. "
    "doi:10.1093/icesjms/fsac103",
    ("Fox", 1970): "Fox, W.W., Jr. 1970. An exponential surplus-yield model for optimizing exploited"
    " fish populations. *Transactions of the American Fisheries Society* 99(1): "
    "80–88.",
    ("Froese et al.", 2017): "Froese, R., Demirel, N., Coro, G., Kleisner, K.M. and Winker, H. 2017. "
    "Estimating fisheries reference points from catch and resilience. *Fish and "
    "Fisheries* 18(3): 506–526.",
    ("Garcia et al.", 1989): "Garcia, S., Sparre, P. and Csirke, J. 1989. Estimating surplus production and "
    "maximum sustainable yield from biomass data when catch and effort time series "
    "are not available. *Fisheries Research* 8: 13–23.",
    ("Gulland", 1971): "Gulland, J.A. 1971. *The Fish Resources of the Ocean.* Fishing News (Books), "
    "West Byfleet. 255 pp.",
    ("Gulland and Rosenberg", 1992): "Gulland, J.A. and Rosenberg, A.A. 1992. A review of length-based approaches to "
    "assessing fish stocks. *FAO Fisheries Technical Paper* 323.",
    ("Hamel and Cope", 2022): "Hamel, O.S. and Cope, J.M. 2022. Development and considerations for application "
    "of a longevity-based prior for the natural mortality rate. *Fisheries Research* "
    "256: 106477. doi:10.1016/j.fishres.2022.106477",
    ("Hilborn and Mangel", 1997): "Hilborn, R. and Mangel, M. 1997. *The Ecological Detective: Confronting Models "
    "with Data.* Princeton University Press.",
    ("Hyndman and Koehler", 2006): "Hyndman, R.J. and Koehler, A.B. 2006. Another look at measures of forecast "
    "accuracy. *International Journal of Forecasting* 22(4): 679–688. "
    "doi:10.1016/j.ijforecast.2006.03.001",
    ("ICES", 2025): "ICES. 2025. ICES Guidelines - Advice rules for stocks in category 2 and 3. "
    "Version 3. *ICES Guidelines and Policies - Advice Technical Guidelines.* 31 pp. "
    "doi:10.17895/ices.pub.28506179",
    ("Jardim et al.", 2015): "Jardim, E., Azevedo, M. and Brites, N.M. 2015. Harvest control rules for data "
    "limited stocks using length-based reference points and survey biomass indices. "
    "*Fisheries Research* 171: 12–19. doi:10.1016/j.fishres.2014.11.013",
    ("Kokkalis et al.", 2024): "Kokkalis, A., Berg, C.W., Kapur, M.S., Winker, H., Jacobsen, N.S., Taylor, M.H.,"
    " Ichinokawa, M., Miyagawa, M., Medeiros-Leal, W., Nielsen, J.R. and "
    "Mildenberger, T.K. 2024. Good practices for surplus production models. "
    "*Fisheries Research* 275: 107010. doi:10.1016/j.fishres.2024.107010",
    ("MacCall", 2009): "MacCall, A.D. 2009. Depletion-corrected average catch: a simple formula for "
    "estimating sustainable yields in data-poor situations. *ICES Journal of Marine "
    "Science* 66(10): 2267–2271.",
    ("Martell and Froese", 2013): "Martell, S. and Froese, R. 2013. A simple method for estimating MSY from catch "
    "and resilience. *Fish and Fisheries* 14(4): 504–514. "
    "doi:10.1111/j.1467-2979.2012.00485.x",
    ("Mildenberger et al.", 2022): "Mildenberger, T.K., Berg, C.W., Kokkalis, A., Hordyk, A.R., Wetzel, C., "
    "Jacobsen, N.S., Punt, A.E. and Nielsen, J.R. 2022. Implementing the "
    "precautionary approach into fisheries management: biomass reference points and "
    "uncertainty buffers. *Fish and Fisheries* 23(1): 73–92. doi:10.1111/faf.12599",
    ("Mohn", 1999): "Mohn, R. 1999. The retrospective problem in sequential population analysis: an "
    "investigation using cod fishery and simulated data. *ICES Journal of Marine "
    "Science* 56(4): 473–488. doi:10.1006/jmsc.1999.0481",
    ("Nishihara et al.", 2014): "Nishihara, R., Murray, I. and Adams, R.P. 2014. Parallel MCMC with generalized "
    "elliptical slice sampling. *Journal of Machine Learning Research* 15: 2087–2112.",
    ("Ovando et al.", 2021): "Ovando, D., Hilborn, R., Monnahan, C., Rudd, M., Sharma, R., Thorson, J.T., "
    "Rousseau, Y. and Ye, Y. 2021. Improving estimates of the state of global "
    "fisheries depends on better data. *Fish and Fisheries* 22: 1377–1391. "
    "doi:10.1111/faf.12593",
    ("Pauly", 1980): "Pauly, D. 1980. On the interrelationships between natural mortality, growth "
    "parameters, and mean environmental temperature in 175 fish stocks. *Journal du "
    "Conseil International pour l'Exploration de la Mer* 39(2): 175–192.",
    ("Pedersen and Berg", 2017): "Pedersen, M.W. and Berg, C.W. 2017. A stochastic surplus production model in "
    "continuous time. *Fish and Fisheries* 18(2): 226–243. doi:10.1111/faf.12174",
    ("Pella and Tomlinson", 1969): "Pella, J.J. and Tomlinson, P.K. 1969. A generalized stock production model. "
    "*Bulletin of the Inter-American Tropical Tuna Commission* 13: 419–496.",
    ("Polacheck et al.", 1993): "Polacheck, T., Hilborn, R. and Punt, A.E. 1993. Fitting surplus production "
    "models: comparing methods and measuring uncertainty. *Canadian Journal of "
    "Fisheries and Aquatic Sciences* 50(12): 2597–2607.",
    ("Prager", 1994): "Prager, M.H. 1994. A suite of extensions to a nonequilibrium surplus-production "
    "model. *Fishery Bulletin* 92: 374–389.",
    ("Punt et al.", 2016): "Punt, A.E., Butterworth, D.S., de Moor, C.L., De Oliveira, J.A.A. and Haddon, M."
    " 2016. Management strategy evaluation: best practices. *Fish and Fisheries* "
    "17(2): 303–334. doi:10.1111/faf.12104",
    ("Ricard et al.", 2012): "Ricard, D., Minto, C., Jensen, O.P. and Baum, J.K. 2012. Examining the knowledge"
    " base and status of commercially exploited marine species with the RAM Legacy "
    "Stock Assessment Database. *Fish and Fisheries* 13(4): 380–398. "
    "doi:10.1111/j.1467-2979.2011.00435.x",
    ("Schaefer", 1954): "Schaefer, M.B. 1954. Some aspects of the dynamics of populations important to "
    "the management of the commercial marine fisheries. *Bulletin of the "
    "Inter-American Tropical Tuna Commission* 1(2): 27–56.",
    ("Schnute", 1977): "Schnute, J. 1977. Improved estimates from the Schaefer production model: theoretical "
    "considerations. *Journal of the Fisheries Research Board of Canada* 34(5): 583–603.",
    ("Thorson et al.", 2012): "Thorson, J.T., Cope, J.M., Branch, T.A. and Jensen, O.P. 2012. Spawning biomass "
    "reference points for exploited marine fishes, incorporating taxonomic and body "
    "size information. *Canadian Journal of Fisheries and Aquatic Sciences* 69(9): "
    "1556–1568. doi:10.1139/f2012-077",
    ("Troadec", 1977): "Troadec, J.-P. 1977. Méthodes semi-quantitatives d'évaluation. *FAO Fisheries "
    "Circular* 701: 131–141.",
    ("Vehtari et al.", 2021): "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. 2021. "
    "Rank-normalization, folding, and localization: an improved R-hat for assessing "
    "convergence of MCMC. *Bayesian Analysis* 16(2): 667–718. doi:10.1214/20-BA1221",
    ("Walters and Hilborn", 1976): "Walters, C.J. and Hilborn, R. 1976. Adaptive control of fishing systems. "
    "*Journal of the Fisheries Research Board of Canada* 33(1): 145–159.",
    ("Winker et al.", 2018): "Winker, H., Carvalho, F. and Kapur, M. 2018. JABBA: Just Another Bayesian "
    "Biomass Assessment. *Fisheries Research* 204: 275–288. "
    "doi:10.1016/j.fishres.2018.03.010",
    ("Zhou et al.", 2012): "Zhou, S., Yin, S., Thorson, J.T., Smith, A.D.M. and Fuller, M. 2012. Linking "
    "fishing mortality reference points to life history traits: an empirical study. "
    "*Canadian Journal of Fisheries and Aquatic Sciences* 69(8): 1292–1301. "
    "doi:10.1139/f2012-060",
}


def references_for(cited: Collection[Citation]) -> list[str]:
    """Give the full references in alphabetical order, as plain text."""
    return sorted(REFERENCES[citation].replace("*", "") for citation in set(cited))
