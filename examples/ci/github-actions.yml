# Copy to .github/workflows/, and set the three values under env.
name: sphinxgames
on: [pull_request]

permissions:
  contents: read

env:
  SPHINXGAMES: third_party/sphinxgames # a checkout of sphinxgames
  ADAPTER: python3 tools/adapter.py
  BASELINE: tools/baseline.json # written by gamerunner accept

jobs:
  play:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-go@v5
        with:
          go-version-file: ${{ env.SPHINXGAMES }}/go.mod
          cache-dependency-path: ${{ env.SPHINXGAMES }}/go.sum
      - run: go install -C "$SPHINXGAMES" ./cmd/gamerunner
      # A shard alone decides nothing, so only a missing report fails this job.
      - name: Play one shard
        env:
          SHARD: ${{ matrix.shard }}
          SHARDS: ${{ strategy.job-total }}
        run: |
          gamerunner -exec "$ADAPTER" -seed "$GITHUB_SHA" -trials 2000 \
            -shard "$SHARD/$SHARDS" -format json -o "shard-$SHARD.json" || test -s "shard-$SHARD.json"
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json

  verdict:
    needs: play
    if: ${{ !cancelled() }} # a skipped job would count as passed
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-go@v5
        with:
          go-version-file: ${{ env.SPHINXGAMES }}/go.mod
          cache-dependency-path: ${{ env.SPHINXGAMES }}/go.sum
      - run: go install -C "$SPHINXGAMES" ./cmd/gamerunner
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - name: Merge and compare
        run: |
          gamerunner merge shard-*.json -baseline "$BASELINE" -format html -o report.html || true
          gamerunner merge shard-*.json -baseline "$BASELINE" -format markdown >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: report
          path: report.html
