import pytest

import optgap

JOBS = "Job,Size,Grade\na,0.1,1\nb,0.2,2\nc,0.3,2\n"


def test_tables_of_jobs_and_machines_with_exact_fractions(write):
    instance = optgap.load("gos", write("jobs.csv", JOBS), machines=write("m.csv", "name,grade\nbest,1\nother,2\n"))
    assert optgap.check(instance, {"machine_of": {"a": "best", "b": "best", "c": "other"}}).objective == 0.3


def test_counted_machines_take_any_job_and_too_few_jobs_give_zero(write):
    comparison = optgap.compare(optgap.load("gos", write("jobs.csv", JOBS.replace(",1\n", ",0\n")), machines=4))
    assert comparison.optimum == 0 and {result.ratio for result in comparison.results} == {1}


def test_a_job_that_no_machine_may_take_is_named(write):
    with pytest.raises(optgap.InputError, match="no machine may take the job 'a'"):
        optgap.load("gos", write("jobs.csv", JOBS), machines=[{"name": "m", "grade": 2}])


def test_p_cmax_files(write):
    instance = optgap.load("gos", write("p.txt", "p p_cmax 3 2\n5 4\n3 0\n"))
    assert [job.size for job in instance.jobs] == [5, 4, 3] and len(instance.machines) == 2
    with pytest.raises(optgap.InputError, match="line 2: the header declares 3 jobs, but there are 2"):
        optgap.load("gos", write("p.txt", "p p_cmax 3 2\n5 4 0\n"))
    with pytest.raises(optgap.TooLargeError):
        optgap.load("gos", write("p.txt", "p p_cmax 1 1000000000\n5 0\n"))


def test_a_longer_header_is_not_passed_over_and_maps_in_its_own_table_only(write):
    jobs, machines = write("jobs.csv", JOBS.replace("Grade", "Grade level")), write("m.csv", "name,grade\nm,1\nn,2\n")
    with pytest.raises(optgap.InputError, match="--column grade=Grade level"):
        optgap.load("gos", jobs, machines=machines)
    instance = optgap.load("gos", jobs, machines=machines, columns={"grade": "Grade level"})
    assert [each.grade for each in (*instance.jobs, *instance.machines)] == [1, 2, 2, 1, 2]
    with pytest.raises(optgap.InputError, match="--column grade=Rank matches no column"):
        optgap.load("gos", write("jobs.csv", JOBS), machines=2, columns={"grade": "Rank"})
