format: jb-book
root: book/index
parts:
  - caption: Foundations
    numbered: 1
    chapters:
      - file: book/01-principle
      - file: book/02-why-it-works
      - file: book/03-parametric
      - file: book/04-confidence-intervals
      - file: book/05-better-intervals
      - file: book/06-hypothesis-tests
  - caption: Regression
    numbered: 1
    chapters:
      - file: book/07-cases-or-residuals
      - file: book/08-wild-bootstrap
      - file: book/09-logistic-regression
      - file: book/10-curves-and-bands
  - caption: Prediction
    numbered: 1
    chapters:
      - file: book/11-training-and-test-error
      - file: book/12-632-estimators
      - file: book/13-effective-df
      - file: book/14-whole-pipeline
  - caption: Further
    numbered: 1
    chapters:
      - file: book/15-bayesian-bootstrap
      - file: book/16-when-it-fails
  - caption: In practice
    numbered: 1
    chapters:
      - file: book/17-clusters-strata-time
      - file: book/18-judging-a-classifier
  - caption: Homework
    chapters:
      - file: book/homework/hw1
      - file: book/homework/hw2
      - file: book/homework/hw3
      - file: book/homework/hw4
      - file: book/homework/hw5
      - file: book/homework/hw6
      - file: book/homework/hw7
  - caption: For instructors
    chapters:
      - file: book/plan
      - file: docs/teaching
      - file: docs/submissions
      - file: docs/writing-homework
  - caption: Appendices
    chapters:
      - file: book/setup
      - file: book/which-bootstrap
      - file: book/coverage
      - file: book/notation
      - file: book/from-r
      - file: book/datasets
      - file: book/api
      - file: book/bibliography
