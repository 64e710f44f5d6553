from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from estimation.errors import InputError
from surveyapp import environment


@pytest.fixture(autouse=True)
def laptop(monkeypatch, tmp_path):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.delenv("SECRET_KEY")
    monkeypatch.setenv("HEALTHWEIGHTS_DATA", str(tmp_path))


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("HEALTHWEIGHTS_REFIT_SECONDS", "0", environment.refit_seconds),
        ("HEALTHWEIGHTS_REFIT_SECONDS", "5m", environment.refit_seconds),
        ("HEALTHWEIGHTS_REFIT_SECONDS", "999999999", environment.refit_seconds),
        ("ALLOWED_HOSTS", "https://survey.example.org", environment.allowed_hosts),
        ("ALLOWED_HOSTS", "survey.example.org:443", environment.allowed_hosts),
        ("ALLOWED_HOSTS", "a.example.org b.example.org", environment.allowed_hosts),
        ("REDIS_URL", "localhost:6379", environment.redis_url),
        ("REDIS_URL", "redis://:hunter2@localhost:port", environment.redis_url),
        ("DATABASE_URL", "mysql://me:hunter2@localhost/weights", environment.database),
        ("DATABASE_URL", "postgres://me:hunter2@localhost:port/weights", environment.database),
        ("DATABASE_URL", "postgres://me:hunter2@localhost", environment.database),
        ("DATABASE_URL", "weights", environment.database),
    ],
)
def test_a_bad_setting_is_named_without_showing_its_password(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=name) as refusal:
        read()
    assert "hunter2" not in str(refusal.value)


def test_hosts_may_be_spaced_and_capitalised(monkeypatch):
    monkeypatch.setenv("ALLOWED_HOSTS", " Survey.example.org, .example.net,")
    assert environment.allowed_hosts() == ["survey.example.org", ".example.net"]


def test_racing_starts_agree_on_one_private_secret(tmp_path):
    together = Barrier(8)

    def start(_):
        together.wait()
        return environment.secret_key()

    with ThreadPoolExecutor(8) as pool:
        [secret] = set(pool.map(start, range(8)))
    [file] = tmp_path.iterdir()
    assert len(secret) >= 50
    assert file.read_text() == secret
    assert file.stat().st_mode & 0o777 == 0o600


def test_production_never_makes_up_a_secret(monkeypatch, tmp_path):
    monkeypatch.setenv("DATABASE_URL", "postgres://localhost/weights")
    with pytest.raises(InputError, match="SECRET_KEY must be set"):
        environment.secret_key()
    assert not list(tmp_path.iterdir())


def test_a_data_folder_that_cannot_be_made_is_explained(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HEALTHWEIGHTS_DATA", str(tmp_path / "file"))
    with pytest.raises(InputError, match="Set HEALTHWEIGHTS_DATA"):
        environment.database()
