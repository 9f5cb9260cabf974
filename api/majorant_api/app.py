"""The Flask application."""

import mimetypes

from flask import Flask

from majorant_api.access import refuse_encoded_slash
from majorant_api.context import EXTENSION, Service
from majorant_api.observation import observed
from majorant_api.problems import answer_failure
from majorant_api.proxies import under_a_prefix
from majorant_api.routes import history, pages, plans, schedules, status, stream, webhooks, week, writes

# Python takes these from the system, which may lack them or have them wrong; browsers refuse a module so served.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".woff2": "font/woff2"}


def create_app(service: Service) -> Flask:
    for ending, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app = Flask("majorant_api")
    app.extensions[EXTENSION] = service
    app.url_map.merge_slashes = False  # a redirect would lose a write's body
    app.url_map.strict_slashes = False
    for module in (history, pages, plans, schedules, status, stream, webhooks, week, writes):
        app.register_blueprint(module.routes)
    app.before_request(refuse_encoded_slash)
    app.register_error_handler(Exception, answer_failure)
    app.wsgi_app = observed(under_a_prefix(app.wsgi_app), service)  # type: ignore[method-assign, assignment]
    return app
