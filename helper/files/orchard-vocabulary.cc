// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-vocabulary.h"

#include "orchard-title.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** A word of one list joined to a word of another, in either order. It ends with a comma. */
std::string
Joined(std::string_view ones, std::string_view others)
{
    std::string list;
    for (std::string_view one : Split(ones))
    {
        for (std::string_view other : Split(others))
        {
            list.append(one).append(other).append(",");
            list.append(other).append(one).append(",");
        }
    }
    return list;
}

/** A coordinate of one end of a link. */
Column
OfEnd(bool sender, const Column& axis)
{
    const std::string axes = axis.name + "," + axis.synonyms;
    const char* ends = sender ? "tx,src,source,sender,transmitter,from,1,a"
                              : "rx,dst,dest,receiver,to,gw,gateway,base,2,b";
    Column column{(sender ? "tx_" : "rx_") + axis.name, "", axis.quantity, axis.min, axis.max};
    column.synonyms = Joined(ends, axes) + (sender ? axes : "");
    column.ranked = true;
    return column;
}

std::vector<Column>
ListColumns()
{
    using Q = Quantity;
    constexpr bool RANKED = true;
    constexpr std::string_view SHARES = "ratio,rate,percent,pct";
    constexpr std::string_view COUNTS = "count,packets,pkts,frames,num,n";
    // clang-format off
    std::vector<Column> columns{
        {"x", "easting,east,xcoord,xcoordinate,xpos,posx,positionx,utmx,gpsx",
         Q::METERS, -1e8, 1e8, "x,easting", RANKED},
        {"y", "northing,north,ycoord,ycoordinate,ypos,posy,positiony,utmy,gpsy",
         Q::METERS, -1e8, 1e8, "y,northing", RANKED},
        {"lat", "latitude,gpslat,gpslatitude,latitudegps",
         Q::LATITUDE, -90, 90, "lat,latitude", RANKED, "are latitude and longitude swapped?"},
        {"lon", "longitude,long,lng,gpslon,gpslongitude,longitudegps",
         Q::LONGITUDE, -180, 180, "lon,lng,longitude", RANKED},
        {"ring", "ringid,hole,part", Q::TEXT, 0, 0, "", RANKED},
        {"block", "blockid,blockname,polygon,polygonid,parcel,parcelid", Q::TEXT, 0, 0, "", RANKED},

        {"name", "variety,cultivar", Q::TEXT, 0, 0, "", RANKED},
        {"is_line", "", Q::NUMBER, 0, 1},

        {"id", "nodeid,moteid,sensorid,deviceid,identifier,node,mote,name,nodename,mac,macaddress,"
               "eui64,deveui,eui,address,label,device,sensor,station,serial,radio,tag,point",
         Q::TEXT, 0, 0, "id", RANKED},
        {"role", "noderole,nodetype,type,kind", Q::TEXT, 0, 0, "", RANKED},
        {"landmark", "islandmark,anchor,isanchor", Q::TEXT, 0, 0, "", RANKED},
        {"height", "antennaheight,agl,hgt,ht,hm,anth,antennah,antennaz,aboveground",
         Q::METERS, 0, 200, "height", !RANKED, "it is the antenna's height above the ground"},
        {"z", "", Q::METERS, 0, 10, "", !RANKED, "name the column height if it is the antenna's "
                                                 "above the ground, or else give --columns=z=none"},
        {"tx_power", "txp,ptx,pout,transmitpower,ptdbm,powerdbm,pwrdbm,sentdbm,outputdbm",
         Q::DBM, -32, 31, "txpow,txpwr,txdbm,transmitpow,transmitdbm,transmittedpow,transmitterpow,"
                          "transmissionpow,transmittingpow,outputpow,sendpow,sendingpow,senderpow,"
                          "sentpow,powersent,rfpower,radiopower"},

        {"tx", "txid,txnode,txmac,transmitter,sender,senderid,from,source,sourceid,src,srcid,"
               "srcmac,node1,nodea",
         Q::TEXT, 0, 0, "tx,transmitt,sender,sending,source,src"},
        {"rx", "rxid,rxnode,rxmac,receiver,receiverid,to,destination,destinationid,dest,dst,dstid,"
               "dstmac,target,node2,nodeb,listener",
         Q::TEXT, 0, 0, "rx,receiver,receiving,destination,dst"},
        {"rssi", "rss,meanrssi,rssimean,avgrssi,rssiavg,averagerssi,rxpower,rxpwr,rxdbm,prx,prdbm,"
                 "receivedpower,signalstrength,signal,signallevel,rssilevel,rxlevel",
         Q::DBM, -200, 0, "rssi,rss,signalstrength,rxpower,receivedpower,receivepower,"
                          "receivedsignal,powerreceived"},
        {"pdr", "prr,psr,reliability,packetdeliveryratio,packetreceptionratio,packetreceptionrate," +
                Joined("delivery,delivered,reception,received,success", SHARES),
         Q::SHARE, 0, 200, "", RANKED},
        {"per", "plr,fer,packetloss,packetlossrate,packeterrorrate,frameerrorrate," +
                Joined("loss,lost,drop,dropped", SHARES), Q::SHARE, 0, 100, "", RANKED},
        {"sent", "transmitted,expected," + Joined("sent,tx,transmitted,expected", COUNTS) + "total",
         Q::TEXT, 0, 0, "", RANKED},
        {"received", "recv,rcvd,delivered," + Joined("received,rx,recv,rcvd,delivered", COUNTS) +
                     "frames,packets,count", Q::TEXT, 0, 0, "", RANKED},
        {"lost", "missed,dropped," + Joined("lost,missed,dropped", COUNTS), Q::TEXT, 0, 0, "", RANKED},
        {"distance", "dist,range,d,gpsdistance",
         Q::METERS, 0, MAX_EXTENT, "dist,separation,linklength,pathlength"},
        {"loss", "pathloss,pl,attenuation", Q::DB, 0, 300, "pathloss,propagationloss,attenuation"},

        {"row_bearing", "rowdirection,rowazimuth", Q::DEGREES, -360, 360},
        {"row_strength", "", Q::NUMBER, 0, 2},
        {"exponent_offset", "", Q::NUMBER, -2, 3},
        {"windbreak_loss", "lossdb", Q::DB, 0, 100}};
    // clang-format on
    const std::vector<Column> axes(columns.begin(), columns.begin() + 4);
    for (const bool sender : {true, false})
    {
        for (const Column& axis : axes)
        {
            columns.push_back(OfEnd(sender, axis));
        }
    }
    return columns;
}

} // namespace

const std::vector<Column>&
KnownColumns()
{
    static const std::vector<Column> columns = ListColumns();
    return columns;
}

const Column&
KnownColumn(std::string_view name)
{
    const auto& columns = KnownColumns();
    const auto named = [name](const Column& column) { return column.name == name; };
    return columns.at(std::find_if(columns.begin(), columns.end(), named) - columns.begin());
}

} // namespace ns3::orchard
