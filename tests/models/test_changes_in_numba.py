"""A change in a private part of numba costs speed, and stops no fit. Nor does turning numba off."""

import logging
import os
import subprocess
import sys
from importlib import import_module

import numba
import numpy as np
import pytest
from numba.core import caching, config, dispatcher, options

from surplusfit.messages import key_of
from surplusfit.models import kernel_cache, kernels


def fail(*arguments, **keywords):
    raise TypeError("this has changed")


def remove_cache_implementation(patch):
    patch.delattr(caching, "CompileResultCacheImpl")


def remove_cache_class(patch):
    import_module("numba.core.ccallback")  # numba's own use of the class
    patch.delattr(caching, "FunctionCache")


def rename_impl_class(patch):
    original = caching.Cache.__init__

    def init(self, function):
        self._impl_class = caching.CompileResultCacheImpl  # what a subclass sets is no longer read
        original(self, function)

    patch.setattr(caching.Cache, "__init__", init)


def break_cache_constructor(patch):
    patch.setattr(caching.Cache, "__init__", fail)


def rename_dispatchers_cache(patch):
    renamed = property(lambda self: self._store, lambda self, value: setattr(self, "_store", value))
    patch.setattr(dispatcher.Dispatcher, "_cache", renamed, raising=False)


def change_the_call_to_the_cache(patch):
    patch.setattr(kernel_cache.KernelCache, "load_overload", fail)


def refuse_when_declared(patch):
    original = numba.njit
    patch.setattr(numba, "njit", lambda **given: fail() if "_nrt" in given else original(**given))


def refuse_when_compiled(option):
    def change(patch):
        original = options.TargetOptions._apply

        def apply(self, flags, given):
            if option in given and given.get("error_model") == "numpy":
                raise KeyError(f"Unrecognized options: {option}")
            original(self, flags, given)

        patch.setattr(options.TargetOptions, "_apply", apply)

    return pytest.param(change, id=f"refuse {option} when compiled")


@pytest.fixture
def new_process(monkeypatch, tmp_path):
    """The state of a process that has compiled nothing, and whose cache is empty."""
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernels, "_slowed", set())
    for module in (kernels, kernel_cache):
        monkeypatch.setattr(module, "unsaved", set())
    kernel_cache._numba_cache_class.cache_clear()
    yield
    kernel_cache._numba_cache_class.cache_clear()


def tiny_kernel():
    @kernels.inlined_kernel
    def ratio(x, y):
        return x / y

    @kernels.kernel
    def outer(x, y):
        return ratio(x, y) + 1

    return outer


@pytest.mark.parametrize(
    "change",
    [
        remove_cache_implementation,
        remove_cache_class,
        rename_impl_class,
        break_cache_constructor,
        rename_dispatchers_cache,
        change_the_call_to_the_cache,
        refuse_when_declared,
        *map(refuse_when_compiled, ["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline"]),
    ],
)
def test_a_kernel_still_compiles_and_the_user_is_told_once(change, new_process, monkeypatch, caplog, tmp_path):
    change(monkeypatch)
    with caplog.at_level(logging.WARNING, logger="surplusfit"):
        outer = tiny_kernel()
        assert (outer(6.0, 2.0), outer(1.0, 0.0)) == (4.0, np.inf)
    assert len(outer.nopython_signatures) == 1
    assert [key_of(record.msg) for record in caplog.records] == ["models.numba_changed"]
    # A file without the digest of the sources in its name could later serve old code.
    assert [file for file in tmp_path.rglob("*.nbi") if kernel_cache._sources() not in file.name] == []


def test_with_this_numba_nothing_is_given_up(new_process, caplog):
    assert tiny_kernel()(6.0, 2.0) == 4.0
    again = tiny_kernel()
    assert again(6.0, 2.0) == 4.0
    assert again.targetoptions["_nrt"] is False
    assert (kernels._slowed, kernels.unsaved, kernel_cache.unsaved, caplog.records) == (set(), set(), set(), [])


def test_a_cache_that_cannot_find_its_function_only_loses_its_files(new_process, monkeypatch):
    def set_under_another_name(self, function):
        self._function = function

    monkeypatch.setattr(caching.Cache, "_py_func", property(None, set_under_another_name), raising=False)
    assert tiny_kernel()(6.0, 2.0) == 4.0
    assert kernel_cache.unsaved == {"outer"}


def test_a_fault_in_a_kernel_is_not_blamed_on_numba(new_process, caplog):
    with pytest.raises(numba.TypingError):
        tiny_kernel()("six", 2.0)
    assert caplog.records == []


def output_of(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done


def test_the_kernels_can_be_imported_without_numbas_cache_classes():
    code = """
from numba.core import caching, ccallback  # numba's own use of the classes
del caching.CompileResultCacheImpl, caching.FunctionCache
from surplusfit.models.kernels import kernel
print(kernel(lambda x: 2 * x)(21))
"""
    done = output_of(code)
    assert (done.stdout, len(done.stderr.splitlines())) == ("42\n", 1)


def test_a_bayesian_fit_runs_without_compilation():
    # Python is a thousand times slower than the kernels, so the run is as short as it can be.
    code = """
import math
import surplusfit as sf
from surplusfit.models.bayesian import fitting, lanes_kernel, sampler
assert (lanes_kernel.exp(1.0), lanes_kernel.log(2.0)) == (math.e, math.log(2))
history = sf.History.from_frame({"year": range(2000, 2005), "catch": [10] * 5, "index": [1, 0.9, 0.8, 0.8, 0.7]})
model = sf.BayesianModel(history, curve="schaefer", priors={"msy": (19, 21)})
fitting._BRIEF = sampler.Goal(chains=4, draws=8, r_hat=9, effective=1, most_thin=1, particles=32, tries=1)
print(model.refit(history).values["msy"])
"""
    done = output_of(code, NUMBA_DISABLE_JIT="1")
    assert (float(done.stdout), done.stderr) == (pytest.approx(20, rel=0.1), "")
