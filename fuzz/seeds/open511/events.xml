<open511 xmlns:gml="http://www.opengis.net/gml" version="v1"><events><event>
<status>ACTIVE</status><link rel="self" href="/events/1"/><id>city.example/1</id><headline>Parade</headline><event_type>SPECIAL_EVENT</event_type>
<event_subtypes><event_subtype>CROWD</event_subtype></event_subtypes>
<geography><gml:MultiLineString srsName="urn:ogc:def:crs:EPSG::4326"><gml:lineStringMember><gml:LineString><gml:posList>52 5.02 52 5.04</gml:posList></gml:LineString></gml:lineStringMember></gml:MultiLineString></geography>
<roads><road><name>Main</name><direction>W</direction><state>CLOSED</state></road></roads>
<schedule><intervals><interval>2026-03-10T12:00/2026-03-10T18:00</interval></intervals></schedule>
</event></events><pagination><offset>0</offset><link rel="next" href="/events?offset=1"/></pagination></open511>
