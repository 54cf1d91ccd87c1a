<?xml version="1.0" encoding="UTF-8"?>
<!-- Made up: a DATEX II publication for amsterdam-almere.osm. None of this happened. -->
<d2LogicalModel xmlns="http://datex2.eu/schema/2/2_0" modelBaseVersion="2"
                xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <exchange><subscription><updateMethod>snapshot</updateMethod></subscription></exchange>
  <payloadPublication xsi:type="SituationPublication" lang="en">
    <publicationTime>2026-03-10T13:00:00+01:00</publicationTime>
    <situation id="a2" version="1">
      <situationRecord xsi:type="Accident" id="crash" version="1">
        <probabilityOfOccurrence>certain</probabilityOfOccurrence>
        <generalPublicComment>
          <comment><values><value lang="en">Two cars, north of Breukelen</value></values></comment>
        </generalPublicComment>
        <groupOfLocations xsi:type="Point">
          <pointByCoordinates>
            <bearing>169</bearing>
            <pointCoordinates><latitude>52.2315</latitude><longitude>4.965</longitude></pointCoordinates>
          </pointByCoordinates>
        </groupOfLocations>
        <accidentType>accident</accidentType>
      </situationRecord>
    </situation>
    <situation id="a27" version="1">
      <situationRecord xsi:type="RoadOrCarriagewayOrLaneManagement" id="night" version="1">
        <probabilityOfOccurrence>certain</probabilityOfOccurrence>
        <validity>
          <validityStatus>definedByValidityTimeSpec</validityStatus>
          <validityTimeSpecification>
            <overallStartTime>2026-03-10T21:00:00+01:00</overallStartTime>
            <overallEndTime>2026-03-11T05:00:00+01:00</overallEndTime>
          </validityTimeSpecification>
        </validity>
        <groupOfLocations xsi:type="Linear">
          <tpegLinearLocation>
            <tpegDirection>bothWays</tpegDirection>
            <to><pointCoordinates><latitude>52.36</latitude><longitude>5.31</longitude></pointCoordinates></to>
            <from><pointCoordinates><latitude>52.32</latitude><longitude>5.31</longitude></pointCoordinates></from>
          </tpegLinearLocation>
        </groupOfLocations>
        <roadOrCarriagewayOrLaneManagementType>roadClosed</roadOrCarriagewayOrLaneManagementType>
      </situationRecord>
    </situation>
    <situation id="a7" version="1">
      <situationRecord xsi:type="VehicleObstruction" id="lorry" version="1">
        <probabilityOfOccurrence>certain</probabilityOfOccurrence>
        <groupOfLocations xsi:type="Point">
          <pointByCoordinates>
            <pointCoordinates><latitude>53.0</latitude><longitude>5.2</longitude></pointCoordinates>
          </pointByCoordinates>
        </groupOfLocations>
        <vehicleObstructionType>brokenDownHeavyLorry</vehicleObstructionType>
      </situationRecord>
    </situation>
  </payloadPublication>
</d2LogicalModel>
