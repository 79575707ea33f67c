"""What the commands say while they work."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "error": "Error: {error}",
    "files_are_in": "The files are in {folder}.",
    "report_is": "The report is {path}",
    "tidy_table_is": "The tidy table is {path}",
    "summary_is": "The summary is {summary}, and the overview {overview}",
    "data_without_settings": "Because you chose another method, the file's settings are dropped, and only "
    "its data are used.",
    "some_indices": "This {method} fit uses only {used}, and not {others}.",
    "data_changed": "The data have changed since the run file was written, so the numbers will differ from that run's.",
    "earlier_priors": (
        "This run file keeps the default priors and advice of {version}, so its numbers differ only by sampling error. "
        "Where the evidence is borderline, that can change its advice greatly. To use today's priors, which estimate "
        'Fmsy better, write priors_version = "{latest}" under [model].'
    ),
    "run_file_is_yours": "{path} is yours, so it is left as it is, and does not describe this run.",
    "data_were_piped": "The data came through a pipe, so no {name} can repeat this run.",
    "no_projection": "No fit is reliable, so there is no projection. Run assess to see what the data can support.",
    "narrower_priors": "Give {option.natural_mortality} or {option.resilience}, to get narrower priors and DB-SRA.",
    "already_finished": "{finished} of {stocks} stocks are finished and unchanged, and are not redone.",
    "no_workers_yet": "The cluster has no workers yet. Waiting for: dask worker {address}",
    "compiling": "Compiling the numerical routines. This happens once, and takes up to half a minute.",
    "compiling_for": "Compiling the {method} routines...",
    "compiled": "Everything is compiled.",
}
