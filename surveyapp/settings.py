"""Django's settings. docs/deployment.md lists the environment variables behind them."""

from datetime import timedelta
from pathlib import Path

from surveyapp import environment

DEBUG = False
DATA_FOLDER = environment.data_folder()
REDIS_URL = environment.redis_url()
REFIT_SECONDS = environment.refit_seconds()
STARTS_PER_HOUR = environment.starts_per_hour()
DATABASES = {"default": environment.database() | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SECRET_KEY = environment.secret_key()

_mail = environment.mail_server()
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.security == "starttls", _mail.security == "tls"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = _mail.sender

PUBLIC_HOSTS = environment.allowed_hosts()
# Loopback is always allowed, for health checks.
ALLOWED_HOSTS = [*PUBLIC_HOSTS, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [
    f"https://{'*' if host.startswith('.') else ''}{host}" for host in PUBLIC_HOSTS if host != "*"
]
TRUSTED_PROXIES = environment.trusted_proxies()
# A client that forges this header changes nothing but its own links and cookies.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
# surveyapp.hosting.https lifts these for requests from the server's own machine.
_https_only = bool(PUBLIC_HOSTS) and not environment.on_laptop()
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https_only
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https_only
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https_only else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

INSTALLED_APPS = [
    "surveyapp.studies",
    "surveyapp.fieldwork",
    "surveyapp.results",
    "surveyapp.dashboard",
    "surveyapp.api",
    "surveyapp.hosting",
    "surveyapp.dashboard.apps.DashboardAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "knox",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "surveyapp.hosting.policy.content_security_policy",
    "surveyapp.hosting.https.excuse_local_requests",
    "django.middleware.security.SecurityMiddleware",
    "surveyapp.hosting.https.follow_real_scheme",
    "surveyapp.hosting.proxies.client_address",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.common.CommonMiddleware",
    "surveyapp.hosting.shortcut.survey_shortcut",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "surveyapp.hosting.sizes.limit_size",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

DATA_UPLOAD_MAX_MEMORY_SIZE = 5_000_000  # of a body, files apart: see surveyapp.hosting.sizes

ROOT_URLCONF = "surveyapp.urls"
WSGI_APPLICATION = "surveyapp.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [environment.ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # Serves the files where they lie: there is no collectstatic step.

LANGUAGE_CODE = "en"
USE_I18N = True
LOCALE_PATHS = [Path(__file__).parent / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

LOGIN_URL = "admin:login"
AUTHENTICATION_BACKENDS = ["surveyapp.hosting.lockout.LockingBackend"]
# By the pair: either alone would let one person lock out others.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_CALLABLE = "surveyapp.hosting.lockout.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

KNOX_TOKEN_MODEL = "knox.AuthToken"  # The default, but migrations read it from here.
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["surveyapp.api.tokens.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_METADATA_CLASS": None,  # The schema says more than OPTIONS would.
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": [
        f"surveyapp.api.throttling.{name}" for name in ("Anonymous", "PerUser", "Writes")
    ],
    "DEFAULT_THROTTLE_RATES": {"anon": "60/minute", "user": "600/minute", "writes": "120/minute"},
    "NUM_PROXIES": 0,  # REMOTE_ADDR is already the client's: see surveyapp.hosting.proxies.
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "surveyapp.api.formats.Negotiation",
    "EXCEPTION_HANDLER": "surveyapp.api.errors.handle_exception",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "healthweights",
    "DESCRIPTION": "Disability weights, their draws, and the answers behind them.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_PATCH": False,
}

# Apart, so that charts never push out the counts of requests.
CACHES = {
    name: {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "LOCATION": name,
        "OPTIONS": {"MAX_ENTRIES": entries},
    }
    for name, entries in (("default", 300), ("limits", 20_000))
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "surveyapp.hosting.logs.TokenHidingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        },
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "axes": {"level": "ERROR"},  # Its warnings quote the username, which may be a password.
        "django": {"handlers": [], "level": "WARNING"},
        "django.server": {"handlers": [], "level": "ERROR", "propagate": True},
        "django.request": {"level": "ERROR"},
        "surveyapp": {"level": "INFO"},
    },
}
