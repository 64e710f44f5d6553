from django.db import migrations, models

import surveyapp.results.models


class Migration(migrations.Migration):
    dependencies = [("results", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="fit",
            name="left_out",
            field=models.JSONField(default=surveyapp.results.models.nobody_left_out),
        ),
    ]
