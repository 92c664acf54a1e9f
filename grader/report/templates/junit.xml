<?xml version="1.0" encoding="UTF-8"?>
{% macro counts(of) %}tests="{{ of.tests }}" failures="{{ of.failures }}" errors="{{ of.errors }}" skipped="{{ of.skipped }}" time="{{ of.time }}"{% endmacro %}
{% macro points(of) %}<properties>{% if of.score is not none %}<property name="score" value="{{ of.score }}"/>{% endif %}<property name="max_score" value="{{ of.max_score }}"/></properties>{% endmacro %}
<testsuites name="{{ name }}" {{ counts(tally) }}>
{% for suite in suites %}
  <testsuite name="{{ suite.record.student }}" {{ counts(suite.tally) }}>
    {{ points(suite.record) }}
{% for case in suite.cases %}
    <testcase classname="{{ suite.record.student }}" name="{{ case.name }}" file="{{ suite.record.file }}" time="0">
      {{ points(case) }}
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
