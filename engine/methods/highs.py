"""Running HiGHS beside whatever else the process does with it."""

import highspy


def run(highs: highspy.Highs) -> None:
    """We ask for one thread. HiGHS refuses that once the caller's own program has started it with more."""
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        highs.setOptionValue("threads", 0)  # those that are there
        if highs.run() == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS failed to solve a model: {highs.modelStatusToString(highs.getModelStatus())}")
