import django.db.models.deletion
import django.utils.timezone
import surveyapp.fieldwork.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('studies', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Consent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('language', models.CharField(max_length=20)),
                ('text', models.TextField()),
                ('digest', models.CharField(max_length=64)),
                ('first_shown_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='consents', to='studies.study')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Interviewer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200)),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='interviewers', to='studies.study')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('token', models.CharField(default=surveyapp.fieldwork.models.new_token, max_length=64, unique=True)),
                ('email', models.EmailField(blank=True, max_length=254)),
                ('name', models.CharField(blank=True, max_length=100)),
                ('language', models.CharField(blank=True, max_length=20)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('sample', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='invitations', to='studies.sample')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Ledger',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source', models.CharField(choices=[('survey', 'Survey'), ('imported', 'Imported'), ('simulated', 'Simulated'), ('preview', 'Preview')], max_length=10)),
                ('counts', models.JSONField(default=dict)),
                ('places', models.JSONField(default=dict)),
                ('sample', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='ledgers', to='studies.sample')),
            ],
        ),
        migrations.CreateModel(
            name='Mail',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('invitation', 'Invitation'), ('reminder', 'Reminder')], max_length=10)),
                ('site', models.CharField(max_length=300)),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('sending', 'Sending'), ('sent', 'Sent'), ('refused', 'Refused'), ('needless', 'Needless')], db_index=True, default='waiting', max_length=10)),
                ('tried_at', models.DateTimeField(null=True)),
                ('problem', models.TextField(blank=True)),
                ('invitation', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='mails', to='fieldwork.invitation')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Meeting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('stage', models.CharField(choices=[('waiting', 'Waiting'), ('indicators', 'Indicators'), ('closing', 'Closing'), ('ended', 'Ended')], default='waiting', max_length=10)),
                ('revealed', models.JSONField(default=list)),
                ('turn', models.PositiveIntegerField(default=0)),
                ('indicator', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='studies.state')),
                ('sample', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='meeting', to='studies.sample')),
            ],
        ),
        migrations.CreateModel(
            name='PairGains',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('simulated', models.BooleanField()),
                ('made_at', models.DateTimeField()),
                ('states', models.JSONField()),
                ('matrix', models.BinaryField()),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='pair_gains', to='studies.study')),
            ],
            options={
                'verbose_name_plural': 'pair gains',
            },
        ),
        migrations.CreateModel(
            name='Respondent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(default=surveyapp.fieldwork.models.new_code, max_length=200)),
                ('token', models.CharField(blank=True, max_length=64, null=True, unique=True)),
                ('source', models.CharField(choices=[('survey', 'Survey'), ('imported', 'Imported'), ('simulated', 'Simulated'), ('preview', 'Preview')], default='survey', max_length=10)),
                ('status', models.CharField(choices=[('started', 'Started'), ('active', 'Active'), ('lapsed', 'Lapsed'), ('completed', 'Completed'), ('screened_out', 'Screened Out'), ('quota_full', 'Quota Full'), ('no_consent', 'No Consent'), ('poor_quality', 'Poor Quality'), ('withdrawn', 'Withdrawn')], default='started', max_length=12)),
                ('language', models.CharField(blank=True, default='en', max_length=20)),
                ('background', models.JSONField(default=dict)),
                ('panel_id', models.CharField(blank=True, max_length=200)),
                ('panel_values', models.JSONField(default=dict)),
                ('version', models.CharField(blank=True, max_length=40)),
                ('plan', models.JSONField(default=list)),
                ('holds', models.JSONField(default=dict)),
                ('position', models.PositiveIntegerField(default=0)),
                ('turn', models.PositiveIntegerField(default=0)),
                ('started_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('last_seen_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('finished_at', models.DateTimeField(null=True)),
                ('consent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='respondents', to='fieldwork.consent')),
                ('interviewer', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='fieldwork.interviewer')),
                ('invitation', models.OneToOneField(null=True, on_delete=django.db.models.deletion.RESTRICT, to='fieldwork.invitation')),
                ('sample', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.RESTRICT, related_name='respondents', to='studies.sample')),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='respondents', to='studies.study')),
            ],
        ),
        migrations.CreateModel(
            name='Flag',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=20)),
                ('reason', models.TextField()),
                ('respondent', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='flags', to='fieldwork.respondent')),
            ],
        ),
        migrations.CreateModel(
            name='Decision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('excluded', models.BooleanField()),
                ('reason', models.TextField(blank=True)),
                ('decided_at', models.DateTimeField(auto_now=True)),
                ('respondent', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='decision', to='fieldwork.respondent')),
            ],
        ),
        migrations.CreateModel(
            name='Answer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveIntegerField()),
                ('step', models.PositiveSmallIntegerField(default=1)),
                ('round', models.PositiveSmallIntegerField(default=1)),
                ('question', models.CharField(max_length=20)),
                ('kind', models.CharField(blank=True, max_length=12)),
                ('framing', models.CharField(blank=True, max_length=10)),
                ('retest', models.BooleanField(default=False)),
                ('offer', models.FloatField(null=True)),
                ('language', models.CharField(blank=True, max_length=20)),
                ('choice', models.CharField(blank=True, max_length=20)),
                ('value', models.FloatField(null=True)),
                ('detail', models.JSONField(null=True)),
                ('seconds', models.FloatField(null=True)),
                ('answered_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('second_state', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='studies.state')),
                ('state', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='studies.state')),
                ('study', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='answers', to='studies.study')),
                ('third_state', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='studies.state')),
                ('respondent', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='answers', to='fieldwork.respondent')),
            ],
        ),
        migrations.CreateModel(
            name='Scale',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('steps', models.JSONField()),
                ('frozen_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('retest_opened_at', models.DateTimeField(null=True)),
                ('study', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='scale', to='studies.study')),
            ],
        ),
        migrations.AddConstraint(
            model_name='consent',
            constraint=models.UniqueConstraint(fields=('study', 'digest'), name='one_consent_per_text'),
        ),
        migrations.AddConstraint(
            model_name='interviewer',
            constraint=models.UniqueConstraint(fields=('study', 'name'), name='one_interviewer_per_name'),
        ),
        migrations.AddConstraint(
            model_name='interviewer',
            constraint=models.UniqueConstraint(fields=('study', 'user'), name='one_interviewer_per_user'),
        ),
        migrations.AddConstraint(
            model_name='ledger',
            constraint=models.UniqueConstraint(fields=('sample', 'source'), name='one_ledger_per_source'),
        ),
        migrations.AddConstraint(
            model_name='mail',
            constraint=models.UniqueConstraint(fields=('invitation', 'kind'), name='one_mail_per_kind'),
        ),
        migrations.AddConstraint(
            model_name='pairgains',
            constraint=models.UniqueConstraint(fields=('study', 'simulated'), name='one_table_of_gains'),
        ),
        migrations.AddIndex(
            model_name='respondent',
            index=models.Index(fields=['sample', 'source', 'status'], name='respondent_by_status'),
        ),
        migrations.AddConstraint(
            model_name='respondent',
            constraint=models.UniqueConstraint(fields=('study', 'code'), name='one_respondent_per_code'),
        ),
        migrations.AddConstraint(
            model_name='respondent',
            constraint=models.UniqueConstraint(condition=models.Q(('panel_id', ''), _negated=True), fields=('sample', 'panel_id'), name='one_respondent_per_panel_id'),
        ),
        migrations.AddConstraint(
            model_name='flag',
            constraint=models.UniqueConstraint(fields=('respondent', 'name'), name='one_flag_per_name'),
        ),
        migrations.AddConstraint(
            model_name='answer',
            constraint=models.UniqueConstraint(fields=('respondent', 'position', 'step'), name='one_answer_per_step'),
        ),
    ]
