<?xml version="1.0" encoding="UTF-8"?>
{% macro counts(of) %}tests="{{ of.tests }}" failures="{{ of.failures }}" errors="{{ of.errors }}" time="{{ of.time }}"{% endmacro %}
{% macro points(prefix, of) %}{% if of.score is not none %}<property name="{{ prefix }}score" value="{{ of.score }}"/>{% endif %}<property name="{{ prefix }}max_score" value="{{ of.max_score }}"/>{% endmacro %}
<testsuites name="{{ name }}" {{ counts(tally) }}>
{% for suite in suites %}
  <testsuite name="{{ suite.record.student }}" {{ counts(suite.tally) }} skipped="{{ suite.tally.skipped }}">
    <properties>
      {{ points("", suite.record) }}
{% for group in suite.record.groups %}
      {{ points("group." ~ group.name ~ ".", group) }}
{% endfor %}
      <property name="file" value="{{ suite.record.file }}"/>
{% if suite.record.compiler %}
      <property name="compiler" value="{{ suite.record.compiler }}"/>
{% endif %}
    </properties>
{% for case in suite.cases %}
    <testcase classname="{{ suite.record.student }}" name="{{ case.name }}" time="0">
{% if case.element %}
      <{{ case.element }} message="{{ case.message }}">{{ case.text }}</{{ case.element }}>
{% endif %}
    </testcase>
{% endfor %}
{% if suite.remarks %}
    <system-out>{% for remark in suite.remarks %}{{ remark }}
{% endfor %}</system-out>
{% endif %}
  </testsuite>
{% endfor %}
</testsuites>
