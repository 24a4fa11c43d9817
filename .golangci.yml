version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocyclo
    - lll
    - misspell
    - unconvert
    - unparam
  settings:
    gocyclo:
      min-complexity: 25
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [color]
  exclusions:
    rules:
      # These deprecations speak to other modules.
      - linters: [staticcheck]
        text: "SA1019: .* It is (exported only for Footfall's own packages|only for package train)"
