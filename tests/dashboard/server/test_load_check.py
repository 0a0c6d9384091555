"""The load benchmark must notice a wrong answer."""

from engine.importing.dataset import load_dataset
from tests.benchmarks.load import Cancellation, disagreement
from tests.support.desk_requests import CALLBACK, answer_in, cancelling, solve_request


def test_right_answers_pass_and_another_trains_figures_do_not(client, unchanging_railway):
    visitor, dataset = client(), load_dataset(unchanging_railway)
    one, other = cancelling("T1"), cancelling("T2")
    answer = answer_in(visitor.post(CALLBACK, json=solve_request(one)).json)
    for cut_short in (False, True):
        assert disagreement(dataset, Cancellation(one, {"final": answer}), cut_short) is None
    assert "answer is for" in disagreement(dataset, Cancellation(other, {"final": answer}), False)
    mixed_up = Cancellation(other, {"final": answer | {"scenario": other}})
    assert "nocap shows" in disagreement(dataset, mixed_up, False)
