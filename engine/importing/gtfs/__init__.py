"""GTFS feeds: `schedule` reads them for all dates, and `runs` makes the timetable of one."""
