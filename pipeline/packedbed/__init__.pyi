# The one list of public names. Editors and type checkers read it, and so does `__init__.py`.
from .assets.run import build as build
from .errors import PackedbedError as PackedbedError
from .errors import PackedbedWarning as PackedbedWarning
from .errors import UsageError as UsageError
from .release.citing import cite as cite
from .release.difference import diff as diff
from .release.download import download as download
from .release.export import export as export
from .release.listing import list as list
from .release.selection import show as show
from .release.store import load as load
from .release.store import tables as tables
from .release.store import versions as versions
from .release.verification import verify as verify
from .service.status import status as status
from .tracer.api import reduce as reduce
from .tracer.api import reduce_curve as reduce_curve
from .tracer.api import reduce_file as reduce_file
from .transcription.copying import init as init
from .workflows.audit import audit as audit
from .workflows.design import design as design
from .workflows.estimate import estimate as estimate
from .workflows.explain import explain as explain
from .workflows.predict import model as model
from .workflows.predict import predict as predict
from .workflows.refit import refit as refit

__version__: str
