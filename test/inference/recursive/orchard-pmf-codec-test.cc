// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/recursive/orchard-pmf-codec.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{

namespace
{

Pmf
Bell(const Grid& grid, Point center, double sigma)
{
    Pmf pmf{grid, {}};
    for (size_t cell = 0; cell < grid.Size(); ++cell)
    {
        pmf.mass.push_back(
            std::exp(-0.5 * std::pow(Distance(grid.Center(cell), center) / sigma, 2)));
    }
    pmf.Normalize();
    return pmf;
}

Grid
GridOf(double hectares)
{
    return Grid::Covering(Field::Square(hectares).GetBounds(), 30);
}

TEST(PmfCodecTest, AnyGridUpTo100HectaresFitsOneFrameAndKeepsItsMean)
{
    for (const Grid& grid :
         {GridOf(1), GridOf(6), GridOf(20), GridOf(100), Grid{{{0, 0}, {2000, 120}}, 67, 4}})
    {
        const PmfCodec codec(grid);
        const Pmf sent = Bell(grid, {0.3 * grid.bounds.Width(), 0.6 * grid.bounds.Height()}, 25);
        const Bytes bytes = codec.Encode(sent, PmfCoding::DCT, 59);
        EXPECT_LE(bytes.size(), 59U);
        EXPECT_LT(Distance(std::get<Pmf>(codec.Decode(bytes).value()).Mean(), sent.Mean()), 10)
            << grid.columns;
    }
}

TEST(PmfCodecTest, AUniformPmfIsOneCoefficient)
{
    const Pmf uniform = Pmf::Uniform(GridOf(20), Field::Square(20));
    const Bytes bytes = PmfCodec(uniform.grid).Encode(uniform, PmfCoding::DCT, 6);
    EXPECT_EQ(bytes, Seal({2, (15 + 17 * 15) % 256, 31 << 2, 0, 0}));
}

TEST(PmfCodecTest, LosslessIsExactAndNeedsItsRoom)
{
    const Pmf sent = Bell(GridOf(20), {100, 200}, 20);
    const PmfCodec codec(sent.grid);
    EXPECT_EQ(
        std::get<Pmf>(codec.Decode(codec.Encode(sent, PmfCoding::LOSSLESS, 2000)).value()).mass,
        sent.mass);
    EXPECT_TRUE(codec.Encode(sent, PmfCoding::LOSSLESS, 59).empty());
}

TEST(PmfCodecTest, RefusesFlippedBitsAndOtherGrids)
{
    const PmfCodec codec(GridOf(20));
    const Bytes good = codec.Encode(Bell(GridOf(20), {100, 200}, 40), PmfCoding::DCT, 59);
    for (size_t bit = 0; bit < 8 * good.size(); ++bit)
    {
        Bytes bad = good;
        bad[bit / 8] ^= 1 << bit % 8;
        EXPECT_FALSE(codec.Decode(bad));
    }
    EXPECT_FALSE(PmfCodec(GridOf(30)).Decode(good));
    EXPECT_FALSE(codec.Decode({}));
}

TEST(PmfCodecTest, RandomBytesBehindAGoodEnvelopeGiveAProperBeliefOrNothing)
{
    const PmfCodec codec(Grid{{{0, 0}, {60, 60}}, 2, 2});
    std::mt19937 random(1);
    int decoded = 0;
    for (int i = 0; i < 30000; ++i)
    {
        Bytes bytes{static_cast<uint8_t>(1 + i % 3), 2 + 17 * 2};
        std::generate_n(std::back_inserter(bytes), random() % 34, std::ref(random));
        const auto belief = codec.Decode(Seal(bytes));
        decoded += belief.has_value();
        if (const Pmf* pmf = belief ? std::get_if<Pmf>(&*belief) : nullptr)
        {
            ASSERT_NEAR(pmf->mass[0] + pmf->mass[1] + pmf->mass[2] + pmf->mass[3], 1, 1e-9);
        }
        else if (belief)
        {
            ASSERT_TRUE(std::isfinite(Distance(std::get<Point>(*belief), {})));
        }
    }
    EXPECT_GT(decoded, 500);
}

TEST(PmfTest, TheRadiusOfANormalPmfIsRayleighsQuantile)
{
    const Pmf pmf = Bell({{{0, 0}, {200, 200}}, 100, 100}, {100, 100}, 15);
    EXPECT_NEAR(pmf.Radius(pmf.Mean(), 0.95), 15 * std::sqrt(-2 * std::log(0.05)), 0.2);
}

TEST(FieldTest, AHoleAndASlantedEdgeShapeThePrior)
{
    const Field field({{0, 0}, {100, 0}, {0, 100}}, {{{10, 10}, {30, 10}, {30, 30}, {10, 30}}});
    EXPECT_DOUBLE_EQ(field.GetArea(), 4600);
    EXPECT_DOUBLE_EQ(field.DistanceTo({20, 25}), 5);
    const Pmf prior = Pmf::Uniform({field.GetBounds(), 2, 2}, field);
    EXPECT_NEAR(prior.mass[0], 2100 / 4600.0, 0.005);
    EXPECT_NEAR(prior.mass[1], 1250 / 4600.0, 0.005);
    EXPECT_EQ(prior.mass[3], 0);
    EXPECT_THROW(Field({{0, 0}, {9, 9}, {9, 0}, {0, 9}}), std::invalid_argument);
}

} // namespace

} // namespace ns3::orchard
