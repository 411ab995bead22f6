"""The rules of the line, written from the manual. The plant tells each of every move that concerns it.

A rule keeps its own state, reports a fault to the inspector, and lets the replay go on. Where it compares two
moves it also notes a `Wait`, if the inspector keeps those, and so holds under `stress` too.
`soaks.py` is the shortest to start with.

- `soaks.py`      each soak against its window, with `wet`
- `stations.py`   which part a move finds, and that it stays on its route
- `capacity.py`   how many parts a station holds
- `loading.py`    loading places
- `carriers.py`   the number of carriers
- `travel.py`     a hoist's empty trips
- `keeping.py`    `keep_hoist`
- `shuttle.py`    shuttles, mid-route and at a route's ends
- `rail.py`       the gap between hoists, on the geometry in `clearance.py`
- `reach.py`      how far each hoist can go
- `service.py`    stations that are out of service
- `parking.py`    hoists that are out of service
- `staffing.py`   staffed hours
- `priorities.py` the order of loads by priority
"""
