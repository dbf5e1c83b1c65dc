//// a keyword without effect gets a note
//? says: repeat has no effect in fit: a descent runs until it has converged
//? says: get_conf_int has no effect in fit_SED
data = ObsData(nu=[1e10, 1e12, 1e14], nuFnu=1e-11, err=1e-12)
ModelMinimizer().fit(LogLinear(), data, repeat=3)
fit_SED(LogLinear(), data, get_conf_int=True)

//// but not if it is harmless, None, or asks for what is done anyway
//? never: no effect
Jet(verbose=False)
fit_SED(LogLinear(), ObsData(nu=[1e10, 1e12, 1e14], nuFnu=1e-11, err=1e-12), get_conf_int=False, fit_workplace=None)

//// skip_minimizer reports on the model as it is
flat = LogLinear()
flat.set_par('alpha', 0)
flat.set_par('K', -11)
result = ModelMinimizer().fit(flat, ObsData(nu=[1e10, 1e12, 1e14], nuFnu=12e-12, err=1e-12), skip_minimizer=True)
assert(allclose(result.chisq, 12) and flat.parameters.K.val == -11 and not result.success)
