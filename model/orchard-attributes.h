// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file Decides between the ways in which a user can give one setting. */

#include "ns3/attribute.h"
#include "ns3/nstime.h"
#include "ns3/object-base.h"
#include "ns3/type-id.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/**
 * The default that the user gave an attribute with Config::SetDefault, on the command line or in
 * NS_ATTRIBUTE_DEFAULT, even if it equals ns-3's own. Null if the attribute was left alone.
 *
 * @param name in full, as in ns3::ArpCache::MaxRetries
 */
Ptr<const AttributeValue> ChosenDefault(const std::string& name);

/** Every such attribute, by its full name, with its value as text. */
std::map<std::string, std::string> ChosenDefaults();

/** What one way of giving a setting says, such as a flag, a helper's member or an attribute. */
struct SettingChoice
{
    std::string source;               //!< Its name, for a message
    std::optional<std::string> value; //!< Nothing if it is at its default

    /** That of an attribute's default, by its full name. */
    static SettingChoice OfDefault(const std::string& name);
};

/**
 * The rule for every setting: a choice at its default yields, and those that were changed must
 * agree. Returns the value, or nothing if none was changed.
 *
 * @throws std::invalid_argument naming two that disagree
 */
std::optional<std::string> Decide(const std::vector<SettingChoice>& choices);

/** The same for a script, whose mistakes abort. */
std::optional<std::string> DecideOrAbort(const std::vector<SettingChoice>& choices);

/** Sets attributes to values that the module derives, unless the user has chosen them. */
class DerivedAttributes
{
  public:
    /**
     * Leaves the attribute alone if the user chose its default, or has changed it since the last
     * call.
     *
     * @param object whose attribute it is
     * @param name the attribute's full name
     * @param value as text
     */
    void Fill(ObjectBase& object, const std::string& name, const std::string& value);

  private:
    std::map<std::pair<const ObjectBase*, std::string>, std::string> m_given;
};

/** The value of an attribute, as text. */
std::string GetAttributeText(const ObjectBase& object, const std::string& name);

/** A value as the text of an attribute, without the rounding of ns-3's own. */
std::string ToAttributeText(const AttributeValue& value);
std::string ToAttributeText(Time time);

} // namespace ns3::orchard
