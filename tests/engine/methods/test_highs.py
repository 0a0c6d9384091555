from concurrent.futures import ThreadPoolExecutor

import highspy

from engine import Cancel, Scenario, reroute
from engine.network.example import worked_example


def test_solves_work_after_the_callers_own_program_has_run_highs_with_several_threads():
    def program():
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", 3)
        own.addVar(0, 1)
        assert own.run() == highspy.HighsStatus.kOk
        try:
            return reroute(worked_example(), Scenario(cancel=[Cancel(trip_id="T1")]), ["ilp2", "optimal"], gap=0).plans
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as pool:  # HiGHS keeps its threads for each calling thread
        plans = pool.submit(program).result()
    assert [(plan.figures.objective, plan.timed_out) for plan in plans.values()] == [(1152, False)] * 2
