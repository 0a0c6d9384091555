"""A small, complete dataset to copy from. It shows each way of naming trains and stations."""

_FILES = {
    "dataset.toml": """
        format = 1
        name = "Template railway"
        date = 2026-03-10
        demand = "booked"

        [parameters]
        hard_limit = 1.2
        change_time_min = 5
    """,
    "capacities.csv": """
        trip_id,train,route_id,category,from_stop,to_stop,seats
        ,,,IC,,,400
        ,,,RE,,,unlimited
        ,IC 2,,,,,300
        T3,,,,Aheim,Bestadt,800
    """,
    "passengers.csv": """
        group_id,size,trip_id,from_stop,to_stop,service_date,departure
        choir,40,T1,A,C,,
        class,28,IC 1,Aheim,Bestadt,,
        family,4,IC 1,Aheim,Bestadt,2026-03-10,08:00
        family,4,RE 10,Bestadt,Deburg,2026-03-10,09:15
        fans,310,T2,A,C,,
    """,
    "gtfs/agency.txt": """
        agency_name,agency_url,agency_timezone
        Template railway,https://example.org,Europe/Berlin
    """,
    "gtfs/calendar.txt": """
        service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
        daily,1,1,1,1,1,1,1,20260101,20261231
    """,
    "gtfs/stops.txt": """
        stop_id,stop_name,stop_lat,stop_lon
        A,Aheim,50.0,9.0
        B,Bestadt,51.0,9.4
        C,Cedorf,52.0,9.0
        D,Deburg,51.1,10.2
    """,
    "gtfs/routes.txt": """
        route_id,route_short_name,route_long_name,route_type
        main,IC,Aheim - Cedorf,2
        branch,RE,Bestadt - Deburg,2
    """,
    "gtfs/trips.txt": """
        route_id,service_id,trip_id,trip_short_name
        main,daily,T1,1
        main,daily,T2,2
        main,daily,T3,3
        branch,daily,R1,10
        branch,daily,R2,12
    """,
    "gtfs/stop_times.txt": """
        trip_id,arrival_time,departure_time,stop_id,stop_sequence
        T1,08:00:00,08:00:00,A,1
        T1,09:00:00,09:02:00,B,2
        T1,10:00:00,10:00:00,C,3
        T2,08:30:00,08:30:00,A,1
        T2,09:30:00,09:32:00,B,2
        T2,10:30:00,10:30:00,C,3
        T3,09:00:00,09:00:00,A,1
        T3,10:00:00,10:02:00,B,2
        T3,11:00:00,11:00:00,C,3
        R1,09:15:00,09:15:00,B,1
        R1,09:55:00,09:55:00,D,2
        R2,10:15:00,10:15:00,B,1
        R2,10:55:00,10:55:00,D,2
    """,
}


def template_files() -> dict[str, str]:
    return {name: "".join(f"{line.strip()}\n" for line in text.strip().splitlines()) for name, text in _FILES.items()}
