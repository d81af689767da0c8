format: ikspark-plan
version: 1
title: The two-minute tour
steps:
  - {lesson: 2, step: 3, minutes: 0.5}
  - {lesson: 3, step: 5, minutes: 0.5}
  - {lesson: 6, step: 4, minutes: 0.5}
  - {lesson: 5, step: 3, minutes: 0.5}
