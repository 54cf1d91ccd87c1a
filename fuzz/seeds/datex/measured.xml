<d2LogicalModel><payloadPublication type="MeasuredDataPublication"><publicationTime>2026-03-10T12:00:00Z</publicationTime>
<siteMeasurements><measurementSiteReference id="a"/><measurementTimeDefault>2026-03-10T11:59:00Z</measurementTimeDefault>
<measuredValue index="1"><measuredValue><basicData type="TrafficSpeed"><averageVehicleSpeed numberOfInputValuesUsed="7"><dataError>false</dataError><speed>88</speed></averageVehicleSpeed></basicData></measuredValue></measuredValue>
<measuredValue index="2"><measuredValue><basicData type="TravelTimeData"><travelTime><duration>60</duration></travelTime></basicData></measuredValue></measuredValue></siteMeasurements>
</payloadPublication></d2LogicalModel>
