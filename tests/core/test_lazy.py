from concurrent.futures import ThreadPoolExecutor

from relcore.core.lazy import cached_property


class Answer:
    def __init__(self, work):
        self.work = work

    @cached_property
    def value(self):
        return self.work()


def test_one_instance_never_waits_for_another_and_each_works_once():
    quick = Answer(object)
    slow = Answer(lambda: ThreadPoolExecutor(1).submit(lambda: quick.value).result(30))
    assert slow.value is quick.value
