"""What each problem is: instance, solution, judge, readers and generators."""
