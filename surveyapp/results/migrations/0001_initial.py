import django.db.models.deletion
import surveyapp.results.fields
import surveyapp.results.models
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('studies', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Fit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method', models.CharField(max_length=20)),
                ('status', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('too_few', 'Too few answers'), ('failed', 'Failed')], default='queued', max_length=10)),
                ('settings', models.JSONField(default=dict)),
                ('seed', models.PositiveIntegerField(default=0)),
                ('revision', models.PositiveIntegerField(default=0)),
                ('software_version', models.CharField(blank=True, max_length=40)),
                ('wording_notes', models.JSONField(default=list)),
                ('simulated', models.BooleanField(default=False)),
                ('respondents', models.PositiveIntegerField(default=0)),
                ('answers', models.JSONField(default=dict)),
                ('left_out', models.JSONField(default=surveyapp.results.models.nobody_left_out)),
                ('last_answer_id', models.BigIntegerField(blank=True, null=True)),
                ('last_answer_at', models.DateTimeField(blank=True, null=True)),
                ('quick_stamp', models.CharField(blank=True, max_length=80)),
                ('exact_stamp', models.CharField(blank=True, max_length=80)),
                ('answer_ids', models.BinaryField(default=b'')),
                ('input_digest', models.CharField(blank=True, max_length=64)),
                ('result', surveyapp.results.fields.OrderedJSONField(blank=True, null=True)),
                ('account', models.JSONField(blank=True, null=True)),
                ('message', models.TextField(blank=True)),
                ('progress', models.FloatField(default=0)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('lease_until', models.DateTimeField(blank=True, null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('started_at', models.DateTimeField(blank=True, null=True)),
                ('finished_at', models.DateTimeField(blank=True, null=True)),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='fits', to='studies.study')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Release',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.CharField(max_length=40)),
                ('access', models.CharField(choices=[('team', "The study's team"), ('results', 'Anyone: weights, draws and wording'), ('all', 'Anyone: also the de-identified answers')], default='team', max_length=10)),
                ('title', models.CharField(max_length=200)),
                ('authors', models.CharField(blank=True, max_length=500)),
                ('note', models.TextField(blank=True)),
                ('citation', models.TextField()),
                ('result', surveyapp.results.fields.OrderedJSONField()),
                ('states', surveyapp.results.fields.OrderedJSONField()),
                ('protocol', surveyapp.results.fields.OrderedJSONField()),
                ('command', models.TextField()),
                ('input_hash', models.CharField(max_length=64)),
                ('created_at', models.DateTimeField()),
                ('fit', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='releases', to='results.fit')),
                ('study', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.RESTRICT, related_name='releases', to='studies.study')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Heartbeat',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('seen_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Attention',
            fields=[
                ('fit', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='attention', serialize=False, to='results.fit')),
                ('respondent_ids', models.BinaryField()),
                ('chances', models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name='Draws',
            fields=[
                ('fit', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='draws', serialize=False, to='results.fit')),
                ('states', models.JSONField()),
                ('matrix', models.BinaryField()),
            ],
            options={
                'verbose_name_plural': 'draws',
            },
        ),
        migrations.CreateModel(
            name='Bundle',
            fields=[
                ('release', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='bundle', serialize=False, to='results.release')),
                ('archive', models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name='Snapshot',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method', models.CharField(max_length=20)),
                ('simulated', models.BooleanField()),
                ('respondents', models.PositiveIntegerField()),
                ('finished_at', models.DateTimeField()),
                ('weights', models.JSONField()),
                ('study', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='snapshots', to='studies.study')),
            ],
        ),
        migrations.AddIndex(
            model_name='fit',
            index=models.Index(fields=['study', 'method', '-id'], name='fit_by_method'),
        ),
        migrations.AddConstraint(
            model_name='fit',
            constraint=models.UniqueConstraint(condition=models.Q(('status__in', ('queued', 'running'))), fields=('study', 'method'), name='one_pending_fit_per_method'),
        ),
        migrations.AddConstraint(
            model_name='release',
            constraint=models.UniqueConstraint(fields=('study', 'version'), name='one_release_per_version'),
        ),
    ]
