// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../helper/files/orchard-input-context.h"
#include "../../../helper/files/orchard-path-loss-file.h"
#include "../../../model/inference/fit/orchard-fit-checks.h"

#include "ns3/orchard-deployment.h"

#include <array>

namespace ns3::orchard
{

/** Meters. Nodes closer than this are at one spot, where the model does not hold. */
constexpr double MIN_DISTANCE = 0.001;

/** One measurement of path loss at a known distance. */
struct RangeSample
{
    double distance = 0;
    double lossDb = 0;
    double txPowerDbm = 0;
    std::array<Point, 2> ends{}; //!< In meters. A bare distance runs east from the origin
};

/** The measurements of a table. */
struct RangeSamples
{
    std::vector<RangeSample> samples;
    bool assumesTxPower = false; //!< Some loss depends on a power that the file does not give
};

/**
 * Reads a table of `distance`, with `loss` or `rssi` and perhaps `tx_power_dbm`. The positions of
 * both ends, in meters or degrees, can take the place of the distance.
 *
 * @param txPowerDbm for rows without a power
 * @param receiver the fixed end of a walk, whose table has one position: x and y in the table's
 * unit, or latitude and longitude
 */
RangeSamples ReadRangeSamples(const std::string& path,
                              double txPowerDbm,
                              InputContext& context,
                              std::optional<Point> receiver = {});

/** How well fitted models describe their log. */
struct FitReview
{
    std::string
        text;        //!< A line for each test, and a warning for each model that is too poor to use
    std::string csv; //!< The curves of the tests that could be made
};

/**
 * @param sites the nodes; none for samples, which can be tested only for a floor
 * @param links what the models were fitted to
 * @param shortTables whether those are only each node's strongest, whose residuals mislead
 */
FitReview ReviewFits(const std::vector<ModeFit>& fits,
                     const std::vector<Site>& sites,
                     const std::vector<CheckedLink>& links,
                     bool shortTables);

struct LinkLog;
struct ShortTables;

/** Where the measurements for a fit are, and how they were taken. An empty string is no file. */
struct SiteFitSettings
{
    std::string nodes = {}; //!< With `links`
    std::string links = {};
    std::string landmarkIds = {};
    std::string samples = {}; //!< In place of the others: a table of distance and loss or RSSI
    double txPowerDbm = DEFAULT_TX_POWER_DBM;  //!< Of senders with no power in the files
    std::optional<double> sensitivityDbm = {}; //!< If set, the fit corrects for weaker links
    double referenceDistance = 10;
    std::string columns = {};           //!< Which column holds what, as InputContext takes it
    double rssiOffsetDb = 0;            //!< Added to every reading
    std::optional<Point> receiver = {}; //!< As ReadRangeSamples() takes it
    std::string field = {};             //!< An outline, whose coordinate system the nodes are in
};

/** Measurements of path loss, and the models fitted to them. */
class SiteFit
{
  public:
    /** @throws std::invalid_argument naming the flag, or the file, the line and the cause */
    explicit SiteFit(const SiteFitSettings& settings);

    /** First for all links; then for each mode, if both have samples enough. */
    const std::vector<ModeFit>& GetFits() const
    {
        return m_fits;
    }

    /** The fits as a table for people, with what was read, left out and found amiss. */
    std::string Describe() const;

    /** Writes the model file, and beside it `<stem>-samples.csv` and `<stem>-checks.csv`. */
    void Save(const std::string& path) const;

  private:
    struct Observation
    {
        LossSample sample;
        CheckedLink link;
    };

    LinkLog ReadNetwork(InputContext& context);
    /** Makes the observations anew. */
    void Observe(const LinkLog& log);
    /** Names the nodes that are off in one direction, and corrects the log. It needs a fit. */
    bool CorrectLopsidedNodes(LinkLog& log);
    void AllowFor(const ShortTables& tables, double leastDbm);
    /** The least RSSI that could be heard. */
    double GetLeastDbm(bool wholeDbm) const;
    void ReadSamples(InputContext& context);
    void Add(Observation observation, double txPowerDbm, bool wholeDbm);
    /** Of one mode, or of all links. */
    std::vector<LossSample> SamplesOf(std::optional<bool> aboveCanopy) const;
    void Fit();
    const LogDistance& ModelOf(const CheckedLink& link) const;
    void Review();

    SiteFitSettings m_settings;
    std::vector<Site> m_sites;
    std::vector<Observation> m_observations;
    std::vector<LossSample> m_cutReadings; //!< Behind those, if they are spots under a sensitivity
    std::array<std::vector<MissingSamples>, 2> m_missing; //!< Below the canopy, and above it
    std::string m_shortTables;                            //!< For the user; empty if there are none
    std::vector<ModeFit> m_fits;
    FitReview m_review;
    std::vector<std::string> m_notes;
    bool m_assumesTxPower = false;
    size_t m_withoutLength = 0;
    size_t m_tooWeak = 0;
};

} // namespace ns3::orchard
