// Values from Fatahalian et al. 2009, in rows shaped like those of study.json, and from Ragan-Kelley et al. 2011. Only
// what the text and tables state is here: nothing is read off a graph.
"use strict";

/** Each phase lists its share and then its utilization, at 8, 16, 32 and 64 lanes. */
function utilizationRows(setting, phases, overall, operations = []) {
  return [8, 16, 32, 64].map((width, i) => {
    const row = {...setting, width, overall: overall[i], operations: operations[i], share: {}};
    for (const [phase, values] of Object.entries(phases)) [row.share[phase], row[phase]] = values.slice(2 * i);
    return row;
  });
}

const published = {
  // Sections 5.1 and 5.2.
  efficiency: [
    {rasterizer: "nomotion", samples: 4, stamp: 1, tuples: 0, ste: 0.18},
    {rasterizer: "nomotion", samples: 16, stamp: 1, tuples: 0, ste: 0.26},
    {rasterizer: "nomotion", samples: 4, stamp: 8, tuples: 0, ste: 0.02},
    {rasterizer: "interval", samples: 16, stamp: 0, tuples: 0, ste: 0.10},
    {rasterizer: "interleave", samples: 16, stamp: 0, tuples: 64, ste: 0.05},
  ].map((row) => ({...row, micropolygons: "triangles", motion: 0, defocus: 0})),

  // Section 5.2.2.
  crossovers: [
    {blur: "level", ste: 40, operations: 60},
    {blur: "diagonal", ste: 21, operations: 38},
    {blur: "defocus", ste: 2},
  ].map((row) => ({...row, micropolygons: "triangles", tuples: 64})),

  // Tables 1 and 2. The paper's NoMotion is the thesis's Lockstep.
  utilization: [
    ...utilizationRows({kernel: "lockstep", samples: 1, tuples: 0}, {
      bound: [.18, .99, .16, .98, .15, .96, .14, .94],
      test: [.67, .77, .65, .71, .64, .65, .63, .60],
      process: [.14, .21, .18, .15, .20, .11, .22, .09],
    }, [.74, .66, .59, .54], [30.4, 17.2, 9.7, 5.6]),
    ...utilizationRows({kernel: "lockstep", samples: 4, tuples: 0}, {
      bound: [.09, .99, .08, .98, .07, .96, .07, .94],
      test: [.69, .80, .67, .74, .66, .67, .66, .62],
      process: [.21, .25, .25, .19, .26, .16, .27, .14],
    }, [.70, .62, .56, .51], [64.6, 36.6, 20.7, 11.8]),
    ...utilizationRows({kernel: "lockstep", samples: 16, tuples: 0}, {
      bound: [.03, .99, .03, .98, .03, .96, .03, .94],
      test: [.71, .83, .69, .76, .69, .69, .68, .63],
      process: [.25, .33, .27, .27, .29, .23, .29, .20],
    }, [.71, .63, .57, .52], [170.1, 95.8, 54.3, 31.3]),
    ...utilizationRows({kernel: "interval", samples: 16, tuples: 0}, {
      setup: [.01, .12, .02, .06, .02, .06, .02, .06],
      bound: [.05, 1, .05, 1, .05, 1, .04, .99],
      test: [.88, .84, .85, .82, .82, .79, .79, .77],
      process: [.05, .15, .08, .09, .11, .06, .15, .04],
    }, [.80, .75, .70, .66]),
    ...utilizationRows({kernel: "interleave", samples: 16, tuples: 64}, {
      setup: [.02, .12, .03, .06, .05, .03, .09, .02],
      bound: [.24, 1, .22, 1, .20, 1, .17, 1],
      test: [.66, .66, .63, .62, .59, .59, .54, .57],
      process: [.08, .15, .12, .08, .16, .05, .20, .04],
    }, [.69, .62, .56, .49]),
    ...utilizationRows({kernel: "interleave", samples: 16, tuples: 256}, {
      setup: [.01, .12, .01, .06, .02, .03, .03, .02],
      bound: [.34, 1, .32, 1, .28, 1, .24, 1],
      test: [.62, .68, .62, .63, .62, .55, .61, .50],
      process: [.03, .13, .05, .07, .08, .04, .12, .02],
    }, [.77, .71, .62, .55]),
  ],

  // Ragan-Kelley et al., section 5.3.1. Savings are ranges over its scenes and sample counts.
  decoupling: {globalRange: 3, globalSavings: [4, 35], tileSavings: [2, 12], evenAt: 128},
};
