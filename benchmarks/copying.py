"""A large study made quickly, by copying a small one's rows in SQL."""

from django.core.management.color import no_style
from django.db import connection, transaction

from surveyapp.fieldwork.bulk import refresh_statistics
from surveyapp.fieldwork.models import Answer, Flag, Respondent


def multiply(times: int) -> None:
    """Copy every respondent, with their answers and flags, until there are `times` as many."""
    last = Respondent.objects.latest("pk").pk
    with transaction.atomic(), connection.cursor() as cursor:
        for shift in range(last, last * times, last):
            changed = {"code": f"'c' || (id + {shift})", "token": f"token || (id + {shift})"}
            changed |= {"id": f"id + {shift}", "respondent_id": f"respondent_id + {shift}"}
            for model in (Respondent, Answer, Flag):
                who = "id" if model is Respondent else "respondent_id"
                names = [
                    str(f.column) for f in model._meta.fields if f.column != "id" or who == "id"
                ]
                values = ", ".join(changed.get(name, f'"{name}"') for name in names)
                columns, table = ", ".join(f'"{name}"' for name in names), model._meta.db_table
                cursor.execute(
                    f"INSERT INTO {table} ({columns}) SELECT {values} FROM {table} "
                    f"WHERE {who} <= {last}"
                )
        for statement in connection.ops.sequence_reset_sql(no_style(), [Respondent]):
            cursor.execute(statement)
    refresh_statistics()
