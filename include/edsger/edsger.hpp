#pragma once

// The headers that are meant for users of the library. docs/library.md has a whole program.
//
// The other headers beside them hold the parts that these are built from. They keep working too,
// but a new program should have no need of them.

// Units, clocks and errors.
#include "edsger/base/cancellation.hpp"
#include "edsger/base/error.hpp"
#include "edsger/base/time.hpp"
#include "edsger/base/units.hpp"

// The map.
#include "edsger/graph/dataset.hpp"
#include "edsger/graph/geo.hpp"
#include "edsger/graph/road_graph.hpp"
#include "edsger/graph/snap_index.hpp"

// The traffic: what is usual, and what is known now.
#include "edsger/traffic/incident.hpp"
#include "edsger/traffic/incident_report.hpp"
#include "edsger/traffic/live_state.hpp"
#include "edsger/traffic/model.hpp"
#include "edsger/traffic/profile.hpp"
#include "edsger/traffic/snapshot.hpp"

// Routes, tables and policies.
#include "edsger/routing/corridor/corridor_router.hpp"
#include "edsger/routing/distribution/travel_time.hpp"
#include "edsger/routing/given_route.hpp"
#include "edsger/routing/plan.hpp"
#include "edsger/routing/policy/policy.hpp"
#include "edsger/routing/route.hpp"
#include "edsger/routing/router.hpp"
#include "edsger/routing/table.hpp"

// The paper's model on small networks, with no map.
#include "edsger/markov/chain.hpp"
#include "edsger/markov/phase_type.hpp"
#include "edsger/routing/scenario/solver.hpp"
#include "edsger/traffic/scenario/scenario.hpp"
