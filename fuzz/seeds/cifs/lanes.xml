<incidents><incident id="lanes"><type>HAZARD</type><polyline>52 5.02 52 5.04</polyline><schedule><everyday>18:00 - 22:00</everyday></schedule>
<lane_impact><total_closed_lanes>1</total_closed_lanes></lane_impact><lanes><lane><type>LANE</type><status>CLOSED</status></lane><lane><type>LANE</type><status>OPEN</status></lane></lanes></incident></incidents>
