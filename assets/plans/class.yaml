format: ikspark-plan
version: 1
title: The 90-minute class
introduction: |
  The nine main ideas of the course in one class. Lessons 7, 9, 11 and 13, and the exercises, are left for homework.
steps:
  - {lesson: 1, step: 1, minutes: 3}
  - {lesson: 1, step: 2, minutes: 4}
  - {lesson: 1, step: 3, minutes: 4}
  - {lesson: 2, step: 1, minutes: 2}
  - {lesson: 2, step: 2, minutes: 3}
  - {lesson: 2, step: 3, minutes: 3}
  - {lesson: 2, step: 4, minutes: 3}
  - {lesson: 3, step: 1, minutes: 7}
  - {lesson: 3, step: 2, minutes: 4}
  - {lesson: 3, step: 3, minutes: 4}
  - {lesson: 3, step: 4, minutes: 4}
  - {lesson: 3, step: 5, minutes: 3}
  - {lesson: 4, step: 1, minutes: 3}
  - {lesson: 4, step: 2, minutes: 2}
  - {lesson: 4, step: 3, minutes: 3}
  - {lesson: 5, step: 1, minutes: 4}
  - {lesson: 5, step: 2, minutes: 4}
  - {lesson: 5, step: 3, minutes: 4}
  - {lesson: 5, step: 4, minutes: 4}
  - {lesson: 6, step: 1, minutes: 2}
  - {lesson: 6, step: 2, minutes: 4}
  - {lesson: 6, step: 3, minutes: 2}
  - {lesson: 6, step: 4, minutes: 2}
  - {lesson: 8, step: 1, minutes: 4}
  - {lesson: 10, step: 1, minutes: 3}
  - {lesson: 12, step: 1, minutes: 5}
recap:
  - Lift, relax, and solve. If the relaxation misses, its dual is a proof.
  - Otherwise climb to rank 1. A stall proves nothing.
  - Every posture and every proof is checked.
