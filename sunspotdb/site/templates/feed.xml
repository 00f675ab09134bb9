<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{{ language_code }}">
  <id>{{ id_of("feed") }}</id>
  <title type="text">{{ network_name() or _("Sunspot number") }}</title>
  <subtitle type="text">{{ _("Each month's bulletin, and withdrawn versions") }}</subtitle>
  <author><name>{{ publisher | as_publisher }}</name></author>
  <updated>{{ updated.isoformat(timespec="seconds") }}</updated>
  <link rel="self" type="application/atom+xml" href="{{ url_for('feed.atom', _external=true) }}"/>
  <link rel="alternate" type="text/html" href="{{ url_for('front.page', _external=true) }}"/>
  {% for entry in entries %}
  <entry>
    <id>{{ id_of(entry.subject) }}</id>
    <title type="text">{{ entry.title }}</title>
    <summary type="text">{{ entry.summary }}</summary>
    <link rel="alternate" type="text/html" href="{{ entry.address }}"/>
    <updated>{{ entry.updated.isoformat(timespec="seconds") }}</updated>
  </entry>
  {% endfor %}
</feed>
